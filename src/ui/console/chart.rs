//! Stacked bars, one for each day, drawn as SVG. A table beside them has the same figures.

use std::{cmp::Reverse, collections::BTreeMap};

use leptos::prelude::*;

use super::parts::{cell, figure, method_label, table};
use crate::{
    auth::{DAYS_SHOWN, Overview},
    model::{TallyKind, Timestamp},
    ui::visit::Visit,
};

const BAR_PITCH: i64 = 10;
const HEIGHT: f64 = 100.0;
/// The styles have this many. Rarer methods share the last.
const COLOURS: usize = 7;

/// Each method's count for each day, the commonest method first.
pub struct Series(Vec<(String, BTreeMap<i64, i64>)>);

impl Series {
    /// Of one kind, or of all.
    pub fn of(overview: &Overview, kind: Option<TallyKind>) -> Self {
        let mut methods = BTreeMap::<String, BTreeMap<i64, i64>>::new();
        for (key, count) in
            overview.tallies.iter().filter(|(key, _)| kind.is_none_or(|it| it == key.kind))
        {
            *methods.entry(key.method.clone()).or_default().entry(key.day).or_default() += count;
        }
        let mut methods: Vec<_> = methods.into_iter().collect();
        methods.sort_by_key(|(_, days)| Reverse(days.values().sum::<i64>()));
        Self(methods)
    }

    pub fn total(&self) -> i64 {
        self.0.iter().flat_map(|(_, days)| days.values()).sum()
    }

    fn on(&self, day: i64) -> impl Iterator<Item = (&str, i64)> {
        self.0.iter().filter_map(move |(method, days)| Some((method.as_str(), *days.get(&day)?)))
    }

    fn total_on(&self, day: i64) -> i64 {
        self.on(day).map(|(_, count)| count).sum()
    }
}

fn date(day: i64) -> String {
    Timestamp::of_day(day).to_rfc3339().chars().take(10).collect()
}

pub fn chart(visit: &Visit, overview: &Overview, kind: TallyKind, title: String) -> AnyView {
    let (language, series) = (visit.language(), Series::of(overview, Some(kind)));
    // By its place among all kinds, so that a method has one colour in every chart.
    let all = Series::of(overview, None);
    let colour = |method: &str| {
        let place = all.0.iter().position(|(it, _)| it == method).unwrap_or_default();
        format!("series-{}", place.min(COLOURS - 1))
    };
    let days = overview.first_day..overview.first_day + DAYS_SHOWN;
    let highest = days.clone().map(|day| series.total_on(day)).max().unwrap_or_default().max(1);
    let describe =
        |method, count| format!("{}: {}", method_label(visit, method), figure(language, count));

    let mut bars = Vec::new();
    for day in days.clone() {
        let (x, mut top) = ((day - days.start) * BAR_PITCH + 1, HEIGHT);
        for (method, count) in series.on(day) {
            let height = HEIGHT * count as f64 / highest as f64;
            top -= height;
            let tip =
                leptos::svg::title().child(format!("{}, {}", date(day), describe(method, count)));
            bars.push(view! {
                <rect class=colour(method) x=x y=format!("{top:.2}") width=BAR_PITCH - 2 height=format!("{height:.2}")>{tip}</rect>
            });
        }
    }
    let legend = series.0.iter().map(|(method, days)| {
        view! { <li><span class=format!("swatch {}", colour(method))></span>{describe(method, days.values().sum())}</li> }
    });
    let rows = days.clone().rev().filter(|day| series.total_on(*day) > 0).map(|day| {
        let methods: Vec<_> =
            series.on(day).map(|(method, count)| describe(method, count)).collect();
        vec![
            cell(date(day)),
            cell(figure(language, series.total_on(day))),
            cell(methods.join(", ")),
        ]
    });
    let figures = table(language, &["console-day", "console-total", "console-method"], rows);
    let (legend, label) =
        (legend.collect_view(), format!("{title}: {}", figure(language, series.total())));
    view! {
        <section class="chart">
            <h2>{title}</h2>
            <p class="axis" aria-hidden="true">{figure(language, highest)}</p>
            <svg viewBox=format!("0 0 {} {HEIGHT}", DAYS_SHOWN * BAR_PITCH) preserveAspectRatio="none" role="img" aria-label=label>{bars}</svg>
            <p class="axis" aria-hidden="true"><span>{date(days.start)}</span><span>{date(days.end - 1)}</span></p>
            <ul class="legend">{legend}</ul>
            <details><summary>{language.text("console-as-table")}</summary>{figures}</details>
        </section>
    }
    .into_any()
}
