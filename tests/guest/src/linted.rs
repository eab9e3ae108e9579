//! The user's own code is still linted: an `#[expect]` that nothing fulfils fails the build.

renamed::grammar! {
    #[recover]
    #[tree]
    pub grammar linted;

    skip " ";
    token ID = r"[a-z]+";

    #[expect(unused_variables)]
    pub rule unused_binding = name:ID;

    #[expect(unused_variables)]
    pub rule unused_local = ID { let local = 1; };

    #[expect(unused_variables)]
    pub rule unused_parameter(limit: u8) = ID;

    #[expect(unused_variables)]
    pub rule unused_parameter_in_loop(limit: u8) = ID unused_parameter_in_loop(1)?;

    #[expect(unused_variables)]
    pub rule unused_operand -> u8 = #[left(1)] l:unused_operand "+" r:unused_operand { r } | ID { 1 };

    #[expect(unused_variables)]
    #[left_factor]
    pub rule unused_in_prefix -> usize = a:ID "+" { a.len() } | b:ID "-" { 0 };

    #[expect(unused_mut)]
    pub rule needless_mut -> usize = mut name:ID { name.len() };

    #[expect(non_snake_case)]
    pub rule odd_name -> usize = Name:ID { Name.len() };

    #[expect(unused_must_use)]
    pub rule dropped_result = name:ID { name.parse::<u8>(); };

    #[expect(unreachable_code)]
    pub rule unreachable -> u8 = ID { panic!(); 1 };

    #[expect(clippy::len_zero)]
    pub rule clippy_in_block -> bool = names:ID* { names.len() == 0 };

    #[expect(clippy::cast_possible_truncation)]
    pub rule pedantic_in_fallible_block -> u8 = name:ID { name.parse::<u64>()? as u8 };

    #[expect(clippy::nonminimal_bool)]
    pub rule clippy_in_condition = #[when(!(next == "a"))] ID "+" | ID;

    /// None of this is a mistake, and our scaffolding must not make it look like one.
    pub rule innocent -> u8
        = "1" { unimplemented!() }
        | "2" { Err("refused")? }
        | "3" _name:ID _:ID { 3 }
        | "4" unit:silent { let () = unit; 4 }
        | "5" mut sum:{ 0 } ("+" { sum += 1 })* { sum }
        | "6" { todo!() } ID { 6 };

    rule silent = "!";
}
