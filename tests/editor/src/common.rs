ll1::rules! {
    pub(crate) rules numbers;
    skip r"\s+";
    fragment DIGIT = r"[0-9]";
    /// Decimal digits.
    token NUM = r"(?&DIGIT)+";
    /// A whole number.
    rule number -> u32 = digits:NUM { digits.parse()? };
}
