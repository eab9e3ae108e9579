//! A value that is worked out in stages, and only as far as it is read.

use alloc::boxed::Box;

use once_cell::race::OnceBox;

use super::details::Stage;

pub struct Deferred<T> {
    /// For each stage that has been asked for, what `explain` gave.
    known: [OnceBox<T>; 3],
    /// Works out the value at least as far as a stage.
    explain: Box<dyn Fn(Stage) -> Box<T> + Send + Sync>,
}

impl<T> Deferred<T> {
    #[inline]
    pub fn new(explain: impl Fn(Stage) -> Box<T> + Send + Sync + 'static) -> Self {
        Deferred { known: Default::default(), explain: Box::new(explain) }
    }

    /// The value, worked out at least as far as `stage`. `reached` tells how far a value has got.
    pub fn get(&self, stage: Stage, reached: impl Fn(&T) -> Stage) -> &T {
        let known = self.known.iter().filter_map(OnceBox::get).find(|it| reached(it) >= stage);
        known.unwrap_or_else(|| self.known[stage as usize].get_or_init(|| (self.explain)(stage)))
    }
}
