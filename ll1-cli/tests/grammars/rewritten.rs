ll1::grammar! {
    pub grammar expr_left_recursive;

    skip r"\s+";

    pub rule E = T E_prime;
    rule E_prime = "+" T E_prime | ();
    rule T = F T_prime;
    rule T_prime = "*" F T_prime | ();
    rule F = "(" E ")" | "id";
}
ll1::grammar! {
    pub grammar sums_unfactored;

    skip r"\s+";

    pub rule S = E S_prime;
    rule S_prime = "+" S | ();
    rule E = "num" | "(" S ")";
}
ll1::grammar! {
    pub grammar nested_lists;

    skip r"\s+";

    pub rule S = "(" L ")" | "a";
    rule L = S L_prime;
    rule L_prime = "," S L_prime | ();
}
ll1::grammar! {
    pub grammar postfix;

    skip r"\s+";

    pub rule S = "a" S_prime;
    rule S_prime = S S_prime_prime | ();
    rule S_prime_prime = "+" S_prime | "*" S_prime;
}
ll1::grammar! {
    pub grammar three_steps;

    skip r"\s+";

    pub rule E = F R;
    rule R = "+" F R | ();
    rule F = T F_prime;
    rule F_prime = "*" T F_prime | ();
    rule T = "Ide" T_prime | "Num";
    rule T_prime = "Num" | ();
}
