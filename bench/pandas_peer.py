"""Times pandas as it reads a log and works out the loss of a maximum, in floats. Start-up is not timed."""

import json
import sys
import time

import pandas as pd


def main() -> None:
    start = time.perf_counter()
    # The last row is the capacities. Reading its label as missing keeps the blocks numeric, and fast.
    frame = pd.read_csv(sys.argv[1], na_values={"block": ["capacity"]})
    blocks, usage = frame["block"].iloc[:-1], frame.drop(columns="block")
    shares = usage.iloc[:-1] / usage.iloc[-1]
    metered = shares.to_numpy().max(axis=1).sum()
    loss = metered / shares.groupby(blocks, sort=False).sum().max(axis=1).sum()
    milliseconds = 1000 * (time.perf_counter() - start)
    # This one is only for comparing results, so it is not timed.
    pooled_loss = metered / shares.sum().max()
    print(json.dumps({"loss": loss, "pooled_loss": pooled_loss, "milliseconds": milliseconds}))


if __name__ == "__main__":
    main()
