//! Numbers that name the parts of a plan. Each indexes a `Vec` directly.

/// Defines newtypes over `u32`, so that one kind of number cannot be taken for another.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),+ $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        #[allow(dead_code)]
        impl $name {
            #[inline(always)]
            pub(crate) fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            #[inline(always)]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    )+};
}

pub(crate) use ids;

ids! {
    /// A rule or table clause as it is run.
    VariantId,
    /// An index of ground rows.
    IndexId,
    /// A table that numbers the keys of one length.
    KeyTableId,
    /// An index of rows that may hold variables.
    TrieId,
    /// A goal of a ground rule that the unifier solves.
    CallId,
    /// One plan of a rule that needs the unifier.
    RoutineId,
    /// A place in a rule file, to blame for a fault.
    PlaceId,
}
