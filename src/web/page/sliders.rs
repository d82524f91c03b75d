//! The assumptions as sliders, and the boxes that give a value its range.

use super::draft::Draft;
use super::formula_list::FormulaList;
use super::shown::Shown;
use gasdim_report::{Control, FirstScreen, Slider};
use gasdim_table::Edit;
use gasdim_table::formula::{moved_in, value_in};
use leptos::prelude::*;
use web_sys::HtmlInputElement;

#[component]
pub fn Sliders(answer: Memo<FirstScreen>) -> impl IntoView {
    let sliders = Memo::new(move |_| answer.with(|answer| answer.sliders.clone()));
    let list = FormulaList::new("slider");
    let names = move || sliders.get().into_iter().map(|slider| slider.name).collect::<Vec<_>>();
    let row = move |name: String| {
        let find = move |_: Option<&Slider>| {
            sliders.with(|all| {
                all.iter().find(|slider| slider.name == name).cloned().unwrap_or_default()
            })
        };
        slider_row(Memo::new(find), list)
    };
    view! {
        <div class="sliders" hidden=move || sliders.with(Vec::is_empty)>
            <For each=names key=String::clone children=row />
        </div>
    }
}

fn slider_row(slider: Memo<Slider>, list: FormulaList) -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let part =
        move |read: fn(&Slider) -> &String| move || slider.with(|slider| read(slider).clone());
    // Where the user has put the thumb, until the answer has caught up with it.
    let held = RwSignal::new(None::<String>);
    // A value that waits for the last one's answer. Without that wait, none would come during a drag.
    let waiting = StoredValue::new(None::<String>);
    let has_moved_in_drag = StoredValue::new(None::<bool>);
    let set = move |value: &str| {
        let name = slider.with_untracked(|slider| slider.name.clone());
        // A drag is one undo step, however long it rests on its way.
        if let Some(has_moved) = has_moved_in_drag.get_value() {
            draft.join_step(if has_moved { &name } else { "" });
            has_moved_in_drag.set_value(Some(true));
        }
        list.change(&name, |formulas| moved_in(formulas, &name, value));
    };
    let send = move || {
        if !shown.is_solving.get_untracked()
            && let Some(number) = waiting.try_update_value(Option::take).flatten()
        {
            set(&slider.with_untracked(|slider| format!("{number}{}", slider.suffix)));
        }
    };
    Effect::new(move |_| {
        if !shown.is_solving.get() {
            let is_last = waiting.with_value(Option::is_none);
            send();
            if is_last {
                held.set(None);
            }
        }
    });
    let moved = move |event| {
        let number = event_target_value(&event);
        held.set(Some(number.clone()));
        waiting.set_value(Some(number));
        send();
    };
    let value = move || held.get().unwrap_or_else(part(|slider| &slider.value));
    // The box is written only when this changes, so an answer that arrives spoils nothing half typed.
    let with_unit = Memo::new(move |_| value() + &slider.with(|slider| slider.suffix.clone()));
    let typed = move |event| {
        let text = event_target_value(&event).trim().to_owned();
        let Slider { name, suffix, low, high, .. } = slider.get_untracked();
        // A bare number is in the unit on show.
        let text = if text.parse::<f64>().is_ok() { text + &suffix } else { text };
        let [low, high] = [low, high].map(|end| end + &suffix);
        let value = value_in(&text, &name);
        if value.is_some() && (value_in(&low, &name)..=value_in(&high, &name)).contains(&value) {
            has_moved_in_drag.set_value(None);
            return set(&text);
        }
        let why = if value.is_some() {
            "That is outside the range, which “What if” can change."
        } else {
            "That is not a number."
        };
        draft.toast.tell(format!("{why} Type one from {low} to {high}."));
        event_target::<HtmlInputElement>(&event).set_value(&with_unit.get_untracked());
    };
    let earlier = move || slider.with(|slider| slider.earlier.clone());
    let go_back = move |_| {
        has_moved_in_drag.set_value(Some(false));
        set(&untrack(earlier).unwrap_or_default());
    };
    view! {
        <div class="slider">
            <label>
                <span>{part(|slider| &slider.label)}</span>
                <input
                    type="range"
                    min=part(|slider| &slider.low)
                    max=part(|slider| &slider.high)
                    step=part(|slider| &slider.step)
                    aria-valuetext=with_unit
                    prop:value=value
                    on:pointerdown=move |_| has_moved_in_drag.set_value(Some(false))
                    on:keydown=move |_| has_moved_in_drag.set_value(None)
                    on:input=moved
                />
            </label>
            <input
                data-own-undo
                autocomplete="off"
                aria-label=move || slider.with(|slider| format!("Value of {}", slider.name))
                prop:value=with_unit
                on:change=typed
            />
            <button class="quiet" hidden=move || earlier().is_none() on:click=go_back>
                "Back to "
                {earlier}
            </button>
        </div>
    }
}

/// Two boxes, and the button that makes a slider between their values.
pub fn range_boxes(control: Memo<Control>) -> impl IntoView {
    let draft: Draft = expect_context();
    let offered = Memo::new(move |_| match control.get() {
        Control::Range { name, ends, has_slider } => (name, ends, has_slider),
        _ => Default::default(),
    });
    let ends = RwSignal::new(offered.get_untracked().1);
    Effect::new(move |_| ends.set(offered.get().1));
    let end_box = move |label: &'static str, end: usize| {
        view! {
            <label class="field">
                {label}
                <input
                    data-own-undo
                    autocomplete="off"
                    size="10"
                    prop:value=move || ends.get()[end].clone()
                    on:input=move |event| ends.update(|ends| ends[end] = event_target_value(&event))
                />
            </label>
        }
    };
    let give = move |_| {
        let (name, ..) = offered.get_untracked();
        let ends = ends.get_untracked().map(|end| end.trim().to_owned());
        if ends.iter().all(|end| value_in(end, &name).is_some()) {
            draft.edit("", Edit::SetRange(name, ends));
        } else {
            draft.toast.tell("Each end of the range must be a number, such as 30M or 2 GiB.");
        }
    };
    view! {
        {end_box("From", 0)}
        {end_box("To", 1)}
        <button on:click=give>
            {move || if offered.get().2 { "Change its range" } else { "Give it a slider" }}
        </button>
    }
}
