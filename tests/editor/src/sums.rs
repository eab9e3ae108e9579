ll1::rules! {
    pub(crate) rules sums;
    include super::common::numbers;

    rule sum -> u32 = terms:term ++ "+" { terms.iter().sum() };
    rule term -> u32 = number | constant | "(" sum ")";
}
