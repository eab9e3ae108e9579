// The user's names are those that generated code likes to use for its own locals and labels.

fn depth(input: usize) -> usize {
    input + 1
}

ll1::grammar! {
    #[recover]
    grammar names(input: usize, follow: &mut Vec<usize>);

    skip " ";
    token NUM = r"[0-9]+";

    pub rule list -> usize
        = p:sum values:("," item:sum { follow.push(item); item })* start:@span
          { p + values.iter().sum::<usize>() + depth(input) + start.len() };

    rule sum -> usize
        = #[left(1)] left:sum "+" level:sum { left + level }
        | "(" value:list ")" { 'tail: { if value == 0 { break 'tail 1 } value } }
        | token:NUM { format!("0{token}").parse()? };
}

/// Panics unless every name means what the grammar says.
pub fn check() {
    let mut seen = Vec::new();
    assert_eq!(names::parse_list("1+2,(3,4)", 10, &mut seen), Ok(3 + (7 + 11 + 3) + 11 + 9));
    assert_eq!(seen, [4, 21]);
}
