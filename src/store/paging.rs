//! One page of a long list, found along an index.

use super::{
    Db,
    sql::{Row, Statement, composed},
};
use crate::model::{Listing, PAGE_SIZE, Place, Result};

/// The order of a list.
#[derive(Clone, Copy)]
pub(super) enum Order {
    /// By a time, and then by a unique text.
    NewestFirst(&'static str, &'static str),
    /// By a unique text.
    Alphabetical(&'static str),
}

pub(super) struct Paged<T> {
    /// Up to its conditions, of which it has at least one.
    pub select: String,
    /// How many values `bind` gives.
    pub bound: usize,
    pub order: Order,
    pub read: fn(&Row) -> Result<T>,
    /// A row's values for its order. With no time, 0.
    pub key: fn(&T) -> (i64, &str),
}

impl Db {
    pub(super) async fn page<T>(
        &mut self,
        Paged { select, bound, order, read, key }: Paged<T>,
        bind: impl FnOnce(Statement) -> Statement,
        place: &Place,
    ) -> Result<Listing<T>> {
        let backwards = matches!(place, Place::Before(_) | Place::Last);
        let edge = match place {
            Place::After(edge) | Place::Before(edge) => edge
                .split_once(':')
                .and_then(|(time, text)| Some((time.parse::<i64>().ok()?, text))),
            Place::First | Place::Last => None,
        };
        let descending = matches!(order, Order::NewestFirst(..)) != backwards;
        let (beyond, direction) = if descending { ("<", "DESC") } else { (">", "ASC") };
        let (text, time) = (bound + 1, bound + 2);
        let (past_edge, sorted) = match order {
            Order::NewestFirst(by, then) => (
                format!(" AND ({by}, {then}) {beyond} (${time}, ${text})"),
                format!("{by} {direction}, {then} {direction}"),
            ),
            Order::Alphabetical(by) => {
                (format!(" AND {by} {beyond} ${text}"), format!("{by} {direction}"))
            }
        };
        let past_edge = if edge.is_some() { past_edge.as_str() } else { "" };
        let mut statement = bind(composed(format!(
            "{select}{past_edge} ORDER BY {sorted} LIMIT {}",
            PAGE_SIZE + 1
        )));
        if let Some((time, text)) = edge {
            statement = statement.bind(text);
            if matches!(order, Order::NewestFirst(..)) {
                statement = statement.bind(time);
            }
        }
        let mut rows = self.all(statement, read).await?;
        let (mut more_ahead, mut more_behind) = (rows.len() > PAGE_SIZE, edge.is_some());
        rows.truncate(PAGE_SIZE);
        if backwards {
            rows.reverse();
            std::mem::swap(&mut more_ahead, &mut more_behind);
        }
        let edge_at = |row: Option<&T>| row.map(key).map(|(time, text)| format!("{time}:{text}"));
        Ok(Listing {
            // Rows may have gone since the link to this page was made.
            previous: more_behind.then(|| edge_at(rows.first()).map_or(Place::Last, Place::Before)),
            next: more_ahead.then(|| edge_at(rows.last()).map_or(Place::First, Place::After)),
            rows,
        })
    }
}
