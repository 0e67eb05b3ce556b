//! Groups new rows that have nearly the same columns into blocks.
//!
//! The rows of a block are padded with zeros to one list of columns. When a later matrix multiplies several of them by
//! one monomial, they share a map of columns, and a sweep can subtract them together.

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_runtime::parallel;

use crate::dense::Echelon;
use crate::matrix::Tail;
use crate::residue::Residue;
use crate::tuning::{fewest_padded_rows, open_blocks, padding, shortest_bundled_tail};

/// Monic rows over one list of columns. Each tail has a coefficient for every column below its lead.
#[derive(Clone, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Block {
    /// The columns of the tails, ascending.
    pub columns: Vec<u32>,
    /// The leading column and the tail of each row, ascending.
    pub rows: Vec<(u32, Tail)>,
}

/// The coefficients of some tails, in order of ascending lead.
pub(crate) type Coefficients<R> = Vec<Box<[R]>>;

/// Some blocks, and the coefficients of their tails.
pub(crate) type WithTails<R> = (Vec<Block>, Coefficients<R>);

/// A block that may still take rows.
#[derive(Default)]
struct Group {
    members: Vec<usize>,
    columns: Vec<u32>,
    /// The columns as a bit set. It is freed when the group is closed to new rows.
    bits: Vec<u64>,
    nonzeros: usize,
    /// An upper bound on the number of coefficients that the members will store, zeros included.
    stored: usize,
    last_lead: u32,
}

impl Group {
    fn has(&self, column: u32) -> bool {
        self.bits[column as usize / 64] >> (column % 64) & 1 == 1
    }

    /// The value of `stored` if a row with these columns joined, or `None` if that would need more zeros than `padding`
    /// allows.
    fn cost_with(&self, columns: &[u32], padding: f64) -> Option<usize> {
        let allowed = |nonzeros: usize| (nonzeros as f64 * padding) as usize;
        let mut room = allowed(columns.len()).checked_sub(self.columns.len())?;
        let mut stored = self.stored + self.columns.len();
        let limit = allowed(self.nonzeros + columns.len());
        for columns in columns.chunks(32) {
            for &column in columns {
                let is_new = usize::from(!self.has(column));
                room = room.wrapping_sub(is_new);
                stored += is_new * (1 + usize::from(column < self.last_lead) * self.members.len());
            }
            if stored > limit || (room as isize) < 0 {
                return None;
            }
        }
        Some(stored)
    }

    fn push(&mut self, member: usize, lead: u32, columns: &[u32], stored: usize) {
        for &column in columns {
            if !self.has(column) {
                self.bits[column as usize / 64] |= 1 << (column % 64);
                self.columns.push(column);
            }
        }
        self.members.push(member);
        self.nonzeros += columns.len();
        self.stored = stored;
        self.last_lead = lead;
    }
}

fn group<R>(rows: &Echelon<R>, p: u64) -> Vec<Group> {
    // Even in a dense row about one coefficient in `p` is zero by chance, and those should not count as padding.
    let padding = padding() * p as f64 / (p - 1) as f64;
    let words = rows.last().map_or(0, |row| row.0 as usize / 64 + 1);
    let alone =
        |member: usize| Group { members: vec![member], columns: rows[member].1.columns.clone(), ..Group::default() };
    let mut closed = Vec::new();
    let mut open = Vec::<Group>::new();
    for (index, (lead, row)) in rows.iter().enumerate() {
        if row.columns.len() < shortest_bundled_tail() as usize {
            closed.push(alone(index));
            continue;
        }
        // A dense row mostly has the columns of the row before it, and a few above them, so only those are looked at.
        if let Some(group) = open.last_mut()
            && let [.., last] = group.members[..]
            && rows[last].1.columns.len() == group.columns.len()
            && let Some(above) = row.columns.strip_suffix(&rows[last].1.columns[..])
            && above.last().is_none_or(|&column| column > group.last_lead)
        {
            group.nonzeros += group.columns.len();
            group.push(index, *lead, above, group.stored + row.columns.len());
            continue;
        }
        let fit = (0..open.len()).rev().find_map(|i| Some((i, open[i].cost_with(&row.columns, padding)?)));
        let (mut group, stored) = match fit {
            Some((i, stored)) => (open.remove(i), stored),
            None => (Group { bits: vec![0; words], ..Group::default() }, row.columns.len()),
        };
        group.push(index, *lead, &row.columns, stored);
        open.push(group);
        if open.len() > open_blocks() {
            closed.push(Group { bits: Vec::new(), ..open.remove(0) });
        }
    }
    closed.extend(open);
    // A stored zero adds a column, and perhaps a reducer, to later matrices. A group of few rows saves too little to
    // pay for that, so it is split up.
    let is_worthwhile = |group: &Group| {
        group.members.len() == 1 || group.members.len() >= fewest_padded_rows() || group.stored == group.nonzeros
    };
    let split: Vec<_> = closed.extract_if(.., |group| !is_worthwhile(group)).flat_map(|group| group.members).collect();
    closed.extend(split.into_iter().map(alone));
    closed
}

/// The blocks of an echelon form and their tails, which are numbered from `first` in the order of its rows.
pub(crate) fn with_tails<R: Residue>(rows: Echelon<R>, p: u64, first: usize) -> WithTails<R> {
    let block = |Group { members, mut columns, .. }| {
        columns.reverse();
        columns.sort_unstable();
        let row = |member: usize| {
            let lead = rows[member].0;
            let len = columns.partition_point(|&column| column < lead) as u32;
            (lead, Tail { index: (first + member) as u32, start: 0, len })
        };
        Block { rows: members.into_iter().map(row).collect(), columns }
    };
    let blocks: Vec<_> = group(&rows, p).into_iter().map(block).collect();
    let tails = tails(rows, &blocks).expect("rows fit their own blocks");
    (blocks, tails)
}

/// The lead and the columns of the tail of each row, by ascending lead.
pub(crate) fn places(blocks: &[Block]) -> Vec<(u32, &[u32])> {
    let mut places = Vec::new();
    for block in blocks {
        places.extend(block.rows.iter().map(|&(lead, tail)| (tail.index, lead, &block.columns[..tail.len as usize])));
    }
    places.sort_unstable_by_key(|place| place.0);
    places.into_iter().map(|(_, lead, columns)| (lead, columns)).collect()
}

/// The tails of an echelon form, each padded with zeros to the columns of its block. Returns `None` if the leads are
/// not those of the blocks, or a row has a term outside its block's columns.
pub(crate) fn tails<R: Residue>(rows: Echelon<R>, blocks: &[Block]) -> Option<Coefficients<R>> {
    let places = places(blocks);
    if !places.iter().map(|place| place.0).eq(rows.iter().map(|row| row.0)) {
        return None;
    }
    let steps = size_of::<R>() / 4 * places.iter().map(|place| place.1.len()).sum::<usize>();
    parallel::map(steps, rows.into_iter().zip(places), |((_, row), place)| row.spread(place.1).map(Box::from))
        .into_iter()
        .collect()
}
