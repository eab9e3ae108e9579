//! A parser that goes by the predictions of the analysis alone.

use ll1_grammar::Checked;
use ll1_grammar::analysis::{Pick, ProductionId, Role, Sym};
use ll1_grammar::tokens::END;

/// The productions that parse `input` from the first rule, each with the index of its first token.
/// An error is the index of the token that it stopped at. Every condition is taken to hold.
pub fn parse(checked: &Checked, input: &[&str]) -> Result<Vec<(ProductionId, usize)>, usize> {
    let Checked { model, analysis, decisions, .. } = checked;
    let unknown = model.tokens.list.len();
    let id =
        |text: &&str| (1..unknown).find(|&id| model.tokens.symbol(id) == *text).unwrap_or(unknown);
    let input: Vec<usize> = input.iter().map(id).collect();
    let token = |at: usize| input.get(at).copied().unwrap_or(END);
    let (mut stack, mut at, mut used) = (vec![Sym::Token(END), Sym::Nonterminal(0)], 0, Vec::new());
    while let Some(symbol) = stack.pop() {
        let id = match symbol {
            Sym::Token(wanted) => {
                if wanted != token(at) && !model.tokens.list[wanted].soft.contains(&token(at)) {
                    return Err(at);
                }
                at += 1;
                continue;
            }
            Sym::Nonterminal(id) => id,
        };
        let nonterminal = &analysis.nonterminals[id];
        let prediction =
            &decisions.predictions[id - usize::from(nonterminal.role == Role::Required)];
        let case = prediction.cases.iter().find(|case| case.tokens.contains(token(at)));
        let index =
            case.map(|case| follow(&case.pick, at + 1, &token)).or(prediction.default).ok_or(at)?;
        stack.extend(nonterminal.productions.get(index).ok_or(at)?.symbols.iter().rev());
        used.push(((id, index), at));
    }
    Ok(used)
}

fn follow(pick: &Pick, at: usize, token: &impl Fn(usize) -> usize) -> usize {
    match pick {
        Pick::Take(production) => *production,
        Pick::Peek { cases, otherwise } => {
            let case = cases.iter().find(|(tokens, _)| tokens.contains(token(at)));
            case.map_or(*otherwise, |(_, pick)| follow(pick, at + 1, token))
        }
    }
}
