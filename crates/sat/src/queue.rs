//! The decision order: a list in which the variables of recent conflicts move to the front.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    older: u32,
    newer: u32,
    stamp: u64,
}

/// Invariant: every variable newer than `cursor` is assigned.
#[derive(Clone)]
pub(crate) struct Queue {
    links: Vec<Link>,
    front: u32,
    cursor: u32,
    clock: u64,
}

impl Queue {
    /// A queue that holds variable 0, the constant, which stays at the back.
    pub fn new() -> Self {
        Self {
            links: vec![Link { older: NONE, newer: NONE, stamp: 0 }],
            front: 0,
            cursor: 0,
            clock: 0,
        }
    }

    pub fn add(&mut self) {
        self.links.push(Link { older: NONE, newer: NONE, stamp: 0 });
        self.enqueue(self.links.len() - 1);
        self.cursor = self.front;
    }

    fn enqueue(&mut self, var: usize) {
        self.clock += 1;
        self.links[self.front as usize].newer = var as u32;
        self.links[var] = Link { older: self.front, newer: NONE, stamp: self.clock };
        self.front = var as u32;
    }

    /// Moves an assigned variable to the front.
    pub fn bump(&mut self, var: usize) {
        let Link { older, newer, .. } = self.links[var];
        if newer != NONE {
            self.links[older as usize].newer = newer;
            self.links[newer as usize].older = older;
            self.enqueue(var);
        }
    }

    pub fn stamp(&self, var: usize) -> u64 {
        self.links[var].stamp
    }

    #[inline]
    pub fn unassigned(&mut self, var: usize) {
        if self.links[var].stamp > self.links[self.cursor as usize].stamp {
            self.cursor = var as u32;
        }
    }

    #[inline]
    pub fn next(&mut self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        while self.cursor != 0 && !is_open(self.cursor as usize) {
            self.cursor = self.links[self.cursor as usize].older;
        }
        (self.cursor != 0).then_some(self.cursor as usize)
    }
}
