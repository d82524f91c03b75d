//! Each form beside its clean twin.

use super::*;

const TWIN: &str = "operation,cpu,state size\nsend coins,2,0\nswap,6,1.5\ncapacity,36000000,3\n";
const NAMELESS: &str = "operation,r1,r2\nop1,2,0\nop2,6,1.5\ncapacity,15,3\n";
const NO_NAMES: &str = "No column names the operations, so they are called op1, op2 and so on.";
const NO_HEADER: &str = "There is no header, so the resources are called r1, r2 and so on.";

#[test]
fn separators_and_quotes() {
    for text in [
        TWIN,
        "operation\tcpu\tstate size\r\nsend coins\t2\t\r\nswap\t6\t1.5\r\ncapacity\t36,000,000\t3\r\n",
        "operation;cpu;state size\nsend coins;2;-\nswap;6;1,5\ncapacity;36.000.000;3",
        "sep=;\noperation;cpu;state size\rsend coins;2;0\rswap;6;1.5\rcapacity;36M;3\r",
        "\u{feff}\"operation\",\"cpu\",\"state size\"\n\"send coins\",\"2\",\"\"\n\"swap\",\"6\",\"1,5\"\n\"capacity\",\"36 000 000\",\"3\"",
        "operation, cpu, \"state size\"\n send coins , 2, 0\nswap,\t6,\t3/2\nCAPACITY , \"36,000,000\", 3\n\n  \n",
        "operation,cpu,state size,\nsend coins,2,0,\nswap,6,1.5,\ncapacity,3.6E+07,3,\n",
        "```csv\noperation,cpu,state size\nsend coins,2,0\nswap,6,150%\ncapacity,36_000_000,3\n```\n",
    ] {
        same(text, TWIN, &[]);
    }
    let quoted = "operation,\"a,b\"\n\"x \"\"y\"\"\nz\",1\n\"#2; w\",2\ncapacity,3\n";
    same(quoted, quoted, &[]);
}

#[test]
fn columns_aligned_with_spaces() {
    for text in [
        "operation    cpu         state size\nsend coins   2           0\nswap         6           1.5\ncapacity     36,000,000  3",
        "operation          cpu  state size\n---------   ----------  ----------\nsend coins           2\nswap                 6         1.5\ncapacity    36 000 000           3",
        "                 cpu  state size\nsend coins         2         0.0\nswap               6         1.5\ncapacity    36000000         3.0",
    ] {
        same(text, TWIN, &[]);
    }
    same(
        "operation cpu state\nsend coins 2 0\nswap 6 1,5\ncapacity 36M 3",
        &TWIN.replace(" size", ""),
        &[],
    );
    let gap = "operation  a  b\nx             1\ny          2  3\ncapacity   4  5\n";
    same(gap, "operation,a,b\nx,0,1\ny,2,3\ncapacity,4,5\n", &[]);
    let priced = "operation,a,current gas\nx,1,2\ncapacity,4,5\n";
    same("operation a current gas\nx 1 2\ncapacity 4 5", priced, &[]);
}

#[test]
fn markdown() {
    for text in [
        "| operation | cpu | state size |\n|:--|--:|:-:|\n| `send coins` | 2 | |\n| swap | 6 | 1.5 |\n| **capacity** | **36,000,000** | 3 |",
        "## A title, with a comma\n\nSome prose.\n\noperation | cpu | state size\n--- | --- | ---\nsend coins | 2 | –\nswap | 6 | 1.5\n$B_j$ | 36M | 3",
    ] {
        same(text, TWIN, &[]);
    }
    same("|op|a\\|b|\n|-|-|\n|x\\_y|1|\n|capacity|2|", "operation,a|b\nx_y,1\ncapacity,2\n", &[]);
}

#[test]
fn latex() {
    let text = r"\begin{table}[h] \caption{Our \textbf{costs}}
        \begin{tabular}{l|@{}r r} \toprule
        & \textbf{cpu} & state size \\ \midrule % a comment & more
        send coins & $2$ & -- \\[2pt]
        \texttt{swap} & 6 & $\frac{3}{2}$ \\ \cmidrule(lr){2-3}
        $B_{j}$ & $3.6 \times 10^{7}$ & 300\% \\ \bottomrule
        \end{tabular} \end{table}";
    same(text, TWIN, &[]);
    assert_eq!(reading(text).table.unwrap().title, "Our costs");
    same(
        "op & cpu & state size \\\\\nsend coins & 2 & \\\\\nswap & 6 & 1{,}5 \\\\\ncapacity & 36\\,000\\,000 & 3",
        TWIN,
        &[],
    );
}

#[test]
fn bare_matrices() {
    for text in [
        "2,0\n6,1.5\ncapacity,15,3",
        "2 0\n6 1.5\ncapacity 15 3",
        "[[2, 0], [6, 1.5], [\"capacity\", 15, 3]]",
        "import numpy as np\nw = np.array([[2., 0.],  # first\n  [np.int64(6), 1.5]], dtype=float)\ncapacity = [15, 3]",
        "[[2.  0. ]\n [6.  1.5]]\ncapacity,15,3",
    ] {
        same(text, NAMELESS, &[NO_NAMES, NO_HEADER]);
    }
    same("r1,r2\n2,0\n6,1.5\ncapacity,15,3", NAMELESS, &[NO_NAMES]);
    same("op1,2,0\nop2,6,1.5\ncapacity,15,3", NAMELESS, &[NO_HEADER]);
    same(
        "[['operation', 'cpu', \"state\\u0020size\"],\n ['send coins', 2, None], ['swap', 6, 1.5], ['capacity', 36e6, 3]]",
        TWIN,
        &[],
    );
}

#[test]
fn the_last_row_is_never_taken_for_the_capacities() {
    for text in ["2,1\n6,2\n15,3", "[[2,1],[6,2],[15,3]]", "operation,a,b\nx,2,1\ny,6,2\nmax,15,3"]
    {
        let reading = reading(text);
        assert!(
            reading.table.is_none()
                && problems(&reading)[0].starts_with("There is no capacity row.")
        );
        assert_eq!(reading.summary, "Read 3 operations and 2 resources.");
    }
}

#[test]
fn titles_gaps_and_capacity_rows() {
    for text in [
        "My chain, v2, a draft, for review\nSecond line\n\noperation,cpu,state size\n\nsend coins,2,0\n,,\nswap,6,1.5\ncapacity,36M,3",
        ",,,,\n,My chain,,,\n,Kind,cpu,,state size\n,send coins,2,,0\n,swap,6,,1.5\n,Capacity,36M,,3",
        "operation,cpu,state size\nBlock Limit,36M,3\nsend coins,2,0\nswap,6,1.5",
        "operation,cpu,state size\nsend coins,2,0\nlimit:,36M,3\nswap,6,1.5",
        "cpu,state size,operation\n2,0,send coins\n6,1.5,swap\n36M,3,capacity",
        "capacity,36M,3\noperation,cpu,state size\nsend coins,2,0\nswap,6,1.5",
        ",usage,\noperation,cpu,state size\nsend coins,2,0\nswap,6,1.5\nB_j,36M,3",
    ] {
        same(text, TWIN, &[]);
    }
    let table =
        reading("# My chain, v2\n# One\n#\n# Two\noperation,a\nx,1\ncapacity,2").table.unwrap();
    assert_eq!((&*table.title, &*table.notes), ("My chain, v2", "One\n\nTwo"));
    let limit = "operation,a\noperation: limit,1\ncapacity,2\n";
    same("operation,a\nlimit,1\ncapacity,2", limit, &[]);
    let short = "operation,a,frequency: Quiet,current gas\nx,1,2,3\ncapacity,2,,\n";
    same("operation,a,FREQUENCY : Quiet,Current_Gas\nx,1,2,3\ncapacity,2", short, &[]);
    let gas = "operation,gas,resource: 2024\n1,1,2\n2,3,4\ncapacity,5,6\n";
    same("operation,gas,2024\n1,1,2\n2,3,4\ncapacity,5,6", gas, &[GAS_DOUBT]);
}

#[test]
fn a_pandas_index() {
    let notice = "line 1, column \"\": This column looks like an identifier, so it was left out. To keep it, name it \"resource: index\".";
    same(
        ",operation,cpu,state size\n0,send coins,2,0\n1,swap,6,1.5\n2,capacity,36M,3",
        TWIN,
        &[notice],
    );
    same(
        "    operation       cpu  state size\n0  send coins         2         0.0\n1        swap         6         1.5\n2    capacity  36000000         3.0",
        TWIN,
        &[notice],
    );
    same(
        ",0,1\n0,2,0\n1,6,1.5\ncapacity,15,3",
        "operation,resource: 0,resource: 1\n0,2,0\n1,6,1.5\ncapacity,15,3\n",
        &[],
    );
}

#[test]
fn resources_as_rows() {
    let notice = "The capacities are a column, so each row was read as a resource.";
    same("resource,send coins,swap,capacity\ncpu,2,6,36M\nstate size,0,1.5,3", TWIN, &[notice]);
    same(",limit,send coins,swap\ncpu,36M,2,6\nstate size,3,,1.5", TWIN, &[notice]);
    let mixed = "operation,cpu,frequency\nx,2,1\ny,6,3\ncapacity,9,\n";
    same("resource,x,y,capacity\ncpu,2,6,9\nfrequency,1,3", mixed, &[notice]);
}

#[test]
fn spellings_of_numbers() {
    let cases = [
        ("36,000,000", "36000000"),
        ("36.000.000", "36000000"),
        ("36 000 000", "36000000"),
        ("36\u{a0}000\u{202f}000", "36000000"),
        ("36'000", "36000"),
        ("36_000_000", "36000000"),
        ("36M", "36000000"),
        ("1.5 M", "1500000"),
        ("30k", "30000"),
        ("3.6E+07", "36000000"),
        ("2,5e-3", "0.0025"),
        ("1/3", "1/3"),
        ("25%", "0.25"),
        ("12,5 %", "0.125"),
        ("12,5", "12.5"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("1.234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        (".5", "0.5"),
        ("+7.", "7"),
        ("0.1", "0.1"),
        ("-0", "0"),
        ("—", "0"),
        ("", "0"),
        ("18446744073709551616", "18446744073709551616"),
        ("1e-25", "0.0000000000000000000000001"),
    ];
    for (written, value) in cases {
        let twin = format!("operation,a,b\nx,{value},1\ncapacity,100000000000000000000,1\n");
        same(&format!("operation\ta\tb\nx\t{written}\t1\ncapacity\t1e20\t1"), &twin, &[]);
    }
}

#[test]
fn the_whole_table_decides_the_decimal_mark() {
    let value = |separator: &str, cell: &str, other: &str, mark| {
        let text = format!("operation;a;b\nx;{cell};{other}\ncapacity;9999;1e9");
        let reading = chosen(
            &text.replace(';', separator),
            &Vec::from_iter(Option::map(mark, Choice::Decimal)),
        );
        let offered = reading
            .problems
            .clone()
            .finish()
            .into_iter()
            .flat_map(|problem| problem.remedies)
            .find_map(|remedy| match remedy.choice {
                Choice::Decimal(other) => Some(other),
                _ => None,
            });
        (
            exact_text(&reading.table.as_ref().unwrap().usage.row(0)[0].exact()),
            offered,
            problems(&reading).concat(),
        )
    };
    let point = Some(DecimalMark::Point);
    let comma = Some(DecimalMark::Comma);
    let said = |text: &str| format!("line 2, row \"x\", column \"a\": {text}");
    assert_eq!(
        value("\t", "1,234", "1", None),
        ("1234".into(), comma, said("\"1,234\" was read as 1234, not 1.234."))
    );
    assert_eq!(
        value("\t", "1,234", "1", comma),
        ("1.234".into(), point, said("\"1,234\" was read as 1.234, not 1234."))
    );
    assert_eq!(
        value(";", "1,234", "1", None),
        ("1.234".into(), point, said("\"1,234\" was read as 1.234, not 1234."))
    );
    assert_eq!(
        value("\t", "1.234", "1", None),
        ("1.234".into(), comma, said("\"1.234\" was read as 1.234, not 1234."))
    );
    assert_eq!(value("\t", "1,234", "12,5", point), ("1.234".into(), None, String::new()));
    assert_eq!(value("\t", "1,234", "0.5", comma), ("1234".into(), None, String::new()));
    assert_eq!(value(",", "1.234", "1", None), ("1.234".into(), None, String::new()));
    assert_eq!(
        value(";", "1.234", "12,5", None),
        ("1234".into(), None, said("\"1.234\" was read as 1234, not 1.234, because of \"12,5\"."))
    );
}

#[test]
fn traffic_is_joined_by_name() {
    let joined =
        |traffic: &str| read(&with_traffic("operation,a\nx,1\ny,2\nz,3\ncapacity,9", traffic));
    let twin = "operation,a,frequency: 2025-01,frequency: 2025-02\nx,1,5,1\ny,2,7,2\nz,3,0,0\ncapacity,9,,\n";
    let notices = [
        "traffic table: Left out, for matching no operation: \"w\". That is 12% of the counts.",
        "traffic table: Counted as zero, for having no row here: \"z\".",
    ];
    for traffic in [
        "name,2025-01,2025-02\nY,7,2\nw,1,1\nx,5,1",
        "month\tx\tw\ty\n2025-01\t5\t1\t7\n2025-02\t1\t1\t2",
    ] {
        let reading = joined(traffic);
        assert_eq!(problems(&reading), notices);
        assert_eq!(clean(&reading.table.unwrap()), twin);
    }
    assert_eq!(
        problems(&joined("op,n\nx,1\nx,2\ny,1\nz,1")),
        ["traffic table: Added up, for having several rows: \"x\"."]
    );
    assert_eq!(
        problems(&joined("op,n\nx,-1\ny,1\nz,1")),
        [
            "traffic table, line 2, row \"x\", column \"n\": \"-1\" is negative. Use zero or more; leave refunds out."
        ]
    );
    assert_eq!(
        problems(&joined("op,n\nq,1")),
        [
            "traffic table: No counts match an operation's name. Put the names in the first column, and a column of counts for each period."
        ]
    );
}
