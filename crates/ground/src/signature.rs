//! A head with the classes of its arguments, as a key. The prover spends most of its time looking
//! these up, so the usual ones are packed into one number.

use std::hash::{Hash, Hasher};

use oscsat_logic::Symbol;

use crate::class::{Class, Head};

const MAX_PACKED_ARGUMENTS: usize = 4;
const BITS: usize = 24;

/// Equal for congruent applications.
#[derive(Clone, PartialEq, Eq)]
pub struct Signature(Form);

#[derive(Clone, PartialEq, Eq)]
enum Form {
    Packed([u64; 2]),
    Long(Head, Box<[Class]>),
}

impl Signature {
    /// That of `symbol(args)`.
    #[inline]
    pub fn of(symbol: Symbol, args: &[Class]) -> Self {
        Self::new(Head::App(symbol), args)
    }

    /// A head has a fixed number of arguments, so no two signatures are packed alike.
    #[inline]
    pub(crate) fn new(head: Head, args: &[Class]) -> Self {
        let code = match head {
            Head::Leaf => 0,
            Head::Equal => 1,
            Head::Less => 2,
            Head::App(symbol) => 3 + symbol.index(),
        };
        let mut packed = 0_u128;
        let mut all_bits = code;
        for arg in args {
            packed = packed << BITS | arg.index() as u128;
            all_bits |= arg.index();
        }
        if args.len() > MAX_PACKED_ARGUMENTS || all_bits >> BITS != 0 {
            return Self(Form::Long(head, args.into()));
        }
        packed = packed << BITS | code as u128;
        Self(Form::Packed([packed as u64, (packed >> 64) as u64]))
    }
}

impl Hash for Signature {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Form::Packed(words) => words.iter().for_each(|&word| state.write_u64(word)),
            Form::Long(head, args) => (head, args).hash(state),
        }
    }
}
