//! The 32-bit handle of a term: three bits of kind, and a payload.

const PAYLOAD_BITS: u32 = 29;
const PAYLOAD: u32 = (1 << PAYLOAD_BITS) - 1;

/// Ground kinds come first, so that groundness is one comparison.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    GroundCompound,
    Atom,
    SmallInt,
    /// Only marks an unbound cell.
    Unbound,
    Var,
    OpenCompound,
    Record,
    /// A record made by unification, which lives in the bindings and never in the store.
    Merged,
}

/// A term in a store. Ground terms are equal exactly when their handles are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Term(pub(super) u32);

/// The functor of `digits` × 10^`exponent`, where `digits` does not end in 0.
pub(super) const DECIMAL: &str = "\0decimal";

/// Interned first, in this order. No text that a user writes holds a NUL.
pub(super) const RESERVED: [&str; 8] =
    [super::TAG, "\0nil", "\0cons", super::TUPLE, "\0frozen", "\0int", DECIMAL, "\0labelled"];

impl Term {
    pub(crate) const TAG: Self = Self::new(Kind::Atom, 0);
    pub(crate) const NIL: Self = Self::new(Kind::Atom, 1);
    pub(crate) const CONS: Self = Self::new(Kind::Atom, 2);
    pub(crate) const TUPLE: Self = Self::new(Kind::Atom, 3);
    /// Wraps a term with variables so that it counts as ground.
    pub(crate) const FROZEN: Self = Self::new(Kind::Atom, 4);
    pub(super) const WIDE_INT: Self = Self::new(Kind::Atom, 5);
    pub(super) const DECIMAL: Self = Self::new(Kind::Atom, 6);
    /// Wraps the name of a rule with what its inference weighs and reads.
    pub(crate) const LABELLED: Self = Self::new(Kind::Atom, 7);
    pub(crate) const ZERO: Self = Self::position(0);
    /// The `_` of a disequality: it unifies with anything and binds nothing.
    pub(crate) const ANY: Self = Self::new(Kind::Var, PAYLOAD);

    pub(super) const fn new(kind: Kind, payload: u32) -> Self {
        Self((kind as u32) << PAYLOAD_BITS | payload)
    }

    pub(crate) const fn var(number: u32) -> Self {
        Self::new(Kind::Var, number)
    }

    /// No input has so many states that one would not fit in a handle.
    pub(crate) const fn position(state: usize) -> Self {
        Self::new(Kind::SmallInt, state as u32)
    }

    pub(super) fn small_int(value: i64) -> Option<Self> {
        let half = 1 << (PAYLOAD_BITS - 1);
        (-half..half).contains(&value).then(|| Self::new(Kind::SmallInt, value as u32 & PAYLOAD))
    }

    #[inline]
    pub(crate) fn as_small_int(self) -> Option<i64> {
        self.is(Kind::SmallInt).then(|| i64::from((self.0 << 3) as i32 >> 3))
    }

    #[inline]
    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 >> PAYLOAD_BITS == kind as u32
    }

    #[inline]
    pub(super) fn payload(self) -> usize {
        (self.0 & PAYLOAD) as usize
    }

    #[inline]
    pub(crate) fn is_ground(self) -> bool {
        self.0 < (Kind::Var as u32) << PAYLOAD_BITS
    }

    #[inline]
    pub(crate) fn is_atom(self) -> bool {
        self.is(Kind::Atom)
    }

    /// An atom, or a number that fits in a handle.
    #[inline]
    pub(crate) fn is_atomic(self) -> bool {
        self.is(Kind::Atom) | self.is(Kind::SmallInt)
    }

    #[inline]
    pub(crate) fn is_var(self) -> bool {
        self.is(Kind::Var)
    }

    #[inline]
    pub(crate) fn as_var(self) -> Option<usize> {
        let number = self.0.wrapping_sub(Self::var(0).0);
        (number < PAYLOAD).then_some(number as usize)
    }

    #[inline]
    pub(crate) fn is_record(self) -> bool {
        self.0 >= (Kind::Record as u32) << PAYLOAD_BITS
    }

    #[inline]
    pub(crate) fn is_compound(self) -> bool {
        self.is(Kind::GroundCompound) | self.is(Kind::OpenCompound)
    }

    /// Lets a flat row hold a plain number beside its terms.
    #[inline]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        self.0
    }
}

#[inline]
pub(crate) fn hash_terms(seed: u32, terms: &[Term]) -> u64 {
    const ODD: u64 = 0xf135_7aea_2e62_a9c5;
    terms.chunks(2).fold(ODD ^ u64::from(seed), |hash, pair| {
        let word = u64::from(pair[0].0) << 32 | u64::from(pair[pair.len() - 1].0);
        let wide = u128::from(hash ^ word) * u128::from(ODD);
        (wide >> 64) as u64 ^ wide as u64
    })
}
