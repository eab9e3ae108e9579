//! The macro behind `ll1::grammar!`.
