//! A parser in safe Rust that builds the example's lossless tree, with the same builder.
//!
//! It does not say where or why it failed, and does not recover.

use ll1::__private::{Mark, TreeBuilder};
use ll1::Tree;

use super::lexer::{KINDS, Kind, Kind::*, space_end, token};

const MAX_DEPTH: usize = 256;

/// The level of the unary operators.
const UNARY: u8 = 11;

pub fn tree(text: &[u8]) -> Option<Tree<'_, Kind, [u8]>> {
    let tree = TreeBuilder::new(text.len());
    let mut parser = Parser { text, next: Eof, start: 0, end: 0, depth: MAX_DEPTH, tree };
    let chunk = parser.tree.mark();
    if text.starts_with(b"#") {
        parser.end = text.iter().take_while(|&&byte| byte != b'\n').count();
        parser.tree.skipped(Skipped as u16, parser.end);
    }
    parser.advance();
    parser.block()?;
    parser.close(chunk, Chunk);
    (parser.next == Eof).then(|| parser.tree.finish(text, KINDS))
}

struct Parser<'a> {
    text: &'a [u8],
    /// The lookahead, with its start and end.
    next: Kind,
    start: usize,
    end: usize,
    /// How many more levels may open.
    depth: usize,
    tree: TreeBuilder,
}

impl Parser<'_> {
    /// Finds the token after the lookahead, and adds the skipped text before it to the tree.
    #[inline(always)]
    fn advance(&mut self) {
        let mut at = self.end;
        loop {
            let start = space_end(self.text, at);
            if start > at {
                self.tree.skipped(Skipped as u16, start);
            }
            let (kind, end) = token(self.text, start);
            if kind != Skipped {
                return (self.next, self.start, self.end) = (kind, start, end);
            }
            self.tree.skipped(Skipped as u16, end);
            at = end;
        }
    }

    #[inline(never)]
    fn take(&mut self) {
        self.tree.token(self.next as u16, self.end);
        self.advance();
    }

    #[inline(always)]
    fn take_if(&mut self, kind: Kind) -> bool {
        let is_next = self.next == kind;
        if is_next {
            self.take();
        }
        is_next
    }

    #[inline(always)]
    fn expect(&mut self, kind: Kind) -> Option<()> {
        self.take_if(kind).then_some(())
    }

    /// The token after the lookahead.
    fn peek(&self) -> Kind {
        let (mut kind, mut at) = (Skipped, self.end);
        while kind == Skipped {
            (kind, at) = token(self.text, space_end(self.text, at));
        }
        kind
    }

    #[inline(always)]
    fn close(&mut self, mark: Mark, kind: Kind) {
        self.tree.close(mark, kind as u16);
    }

    #[inline(always)]
    fn node(&mut self, kind: Kind, parse: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let mark = self.tree.mark();
        parse(self)?;
        self.close(mark, kind);
        Some(())
    }

    /// One or more of something, with `separator` between them.
    #[inline(always)]
    fn list(&mut self, separator: Kind, parse: impl Fn(&mut Self) -> Option<()>) -> Option<()> {
        loop {
            parse(self)?;
            if !self.take_if(separator) {
                return Some(());
            }
        }
    }

    fn block(&mut self) -> Option<()> {
        self.depth = self.depth.checked_sub(1)?;
        let mark = self.tree.mark();
        while !matches!(self.next, Return | End | Else | Elseif | Until | Eof) {
            self.node(Stat, Self::stat)?;
        }
        if self.next == Return {
            self.node(Retstat, |p| {
                p.take();
                if !matches!(p.next, Semicolon | End | Else | Elseif | Until | Eof) {
                    p.explist()?;
                }
                p.take_if(Semicolon);
                Some(())
            })?;
        }
        self.close(mark, Block);
        self.depth += 1;
        Some(())
    }

    #[inline(always)]
    fn stat(&mut self) -> Option<()> {
        let first = self.next;
        if matches!(first, Name | LeftParen) {
            return self.assignment_or_call();
        }
        self.take();
        match first {
            Semicolon | Break => Some(()),
            Colons => self.expect(Name).and_then(|()| self.expect(Colons)),
            Goto => self.expect(Name),
            Do => self.block().and_then(|()| self.expect(End)),
            While => self.exp(0).and_then(|()| self.loop_body()),
            Repeat => self.block().and_then(|()| self.expect(Until)).and_then(|()| self.exp(0)),
            If => self.branches(),
            For => self.for_head().and_then(|()| self.loop_body()),
            Function => self.node(Funcname, Self::funcname).and_then(|()| self.funcbody()),
            Local if self.take_if(Function) => self.expect(Name).and_then(|()| self.funcbody()),
            Local => {
                self.node(Attnamelist, |p| p.list(Comma, Self::attname))?;
                if self.take_if(Assign) { self.explist() } else { Some(()) }
            }
            _ => None,
        }
    }

    fn assignment_or_call(&mut self) -> Option<()> {
        match self.suffixed()? {
            Functioncall => return Some(()),
            Var => {}
            _ => return None,
        }
        while self.take_if(Comma) {
            self.suffixed().filter(|&kind| kind == Var)?;
        }
        self.expect(Assign)?;
        self.explist()
    }

    fn branches(&mut self) -> Option<()> {
        self.list(Elseif, |p| p.exp(0).and_then(|()| p.expect(Then)).and_then(|()| p.block()))?;
        if self.take_if(Else) {
            self.block()?;
        }
        self.expect(End)
    }

    fn for_head(&mut self) -> Option<()> {
        self.expect(Name)?;
        if self.take_if(Assign) {
            self.exp(0)?;
            self.expect(Comma)?;
            self.exp(0)?;
            return if self.take_if(Comma) { self.exp(0) } else { Some(()) };
        }
        while self.take_if(Comma) {
            self.expect(Name)?;
        }
        self.expect(In)?;
        self.explist()
    }

    fn loop_body(&mut self) -> Option<()> {
        self.expect(Do)?;
        self.block()?;
        self.expect(End)
    }

    fn attname(&mut self) -> Option<()> {
        self.expect(Name)?;
        if self.next != Less {
            return Some(());
        }
        self.node(Attrib, |p| {
            p.take();
            p.next = match &p.text[p.start..p.end] {
                b"const" => Const,
                b"close" => Close,
                _ => return None,
            };
            p.take();
            p.expect(Greater)
        })
    }

    fn funcname(&mut self) -> Option<()> {
        self.list(Dot, |p| p.expect(Name))?;
        if self.take_if(Colon) { self.expect(Name) } else { Some(()) }
    }

    fn funcbody(&mut self) -> Option<()> {
        self.node(Funcbody, |p| {
            p.expect(LeftParen)?;
            if p.next != RightParen {
                p.node(Parlist, Self::parlist)?;
            }
            p.expect(RightParen)?;
            p.block()?;
            p.expect(End)
        })
    }

    fn parlist(&mut self) -> Option<()> {
        while !self.take_if(Dots) {
            self.expect(Name)?;
            if !self.take_if(Comma) {
                break;
            }
        }
        Some(())
    }

    fn explist(&mut self) -> Option<()> {
        self.node(Explist, |p| p.list(Comma, |p| p.exp(0)))
    }

    /// An expression whose operators have at least this level.
    fn exp(&mut self, lowest: u8) -> Option<()> {
        self.depth = self.depth.checked_sub(1)?;
        let mark = self.tree.mark();
        match self.next {
            Name | LeftParen => self.suffixed().map(drop)?,
            ShortString | Numeral | Nil | True | False | LongString | Dots => self.take(),
            LeftBrace => self.tableconstructor()?,
            Function => self.expect(Function).and_then(|()| self.funcbody())?,
            Not | Hash | Minus | Tilde => self.expect(self.next).and_then(|()| self.exp(UNARY))?,
            _ => return None,
        }
        self.close(mark, Exp);
        while let Some((_, right)) = levels(self.next).filter(|&(own, _)| own >= lowest) {
            self.take();
            self.exp(right)?;
            self.close(mark, Exp);
        }
        self.depth += 1;
        Some(())
    }

    /// A name or a bracketed expression with its suffixes. Gives the kind of its outermost node.
    #[inline(always)]
    fn suffixed(&mut self) -> Option<Kind> {
        let (mark, mut kind) = (self.tree.mark(), Var);
        if !self.take_if(Name) {
            self.expect(LeftParen)?;
            self.exp(0)?;
            self.expect(RightParen)?;
            kind = Exp;
        }
        loop {
            if kind != Exp {
                self.close(mark, kind);
            }
            kind = match self.next {
                Dot => self.expect(Dot).and_then(|()| self.expect(Name)).map(|()| Var)?,
                LeftBracket => self.index().map(|()| Var)?,
                Colon => {
                    self.take();
                    self.expect(Name).and_then(|()| self.args()).map(|()| Functioncall)?
                }
                LeftParen | LeftBrace | ShortString | LongString => {
                    self.args().map(|()| Functioncall)?
                }
                _ => return Some(kind),
            };
        }
    }

    fn index(&mut self) -> Option<()> {
        self.take();
        self.exp(0)?;
        self.expect(RightBracket)
    }

    fn args(&mut self) -> Option<()> {
        self.node(Args, |p| match p.next {
            LeftParen => {
                p.take();
                if p.next != RightParen {
                    p.list(Comma, |p| p.exp(0))?;
                }
                p.expect(RightParen)
            }
            LeftBrace => p.tableconstructor(),
            ShortString | LongString => p.expect(p.next),
            _ => None,
        })
    }

    fn tableconstructor(&mut self) -> Option<()> {
        self.node(Tableconstructor, |p| {
            p.take();
            while p.next != RightBrace {
                p.node(Field, Self::field)?;
                if !p.take_if(Comma) && !p.take_if(Semicolon) {
                    break;
                }
            }
            p.expect(RightBrace)
        })
    }

    fn field(&mut self) -> Option<()> {
        match self.next {
            LeftBracket => self.index()?,
            Name if self.peek() == Assign => self.take(),
            _ => return self.exp(0),
        }
        self.expect(Assign)?;
        self.exp(0)
    }
}

/// The level of a binary operator, and the lowest that its right operand takes.
#[inline(always)]
fn levels(operator: Kind) -> Option<(u8, u8)> {
    Some(match operator {
        Or => (1, 2),
        And => (2, 3),
        Less | Greater | LessEqual | GreaterEqual | NotEqual | Equal => (3, 4),
        Bar => (4, 5),
        Tilde => (5, 6),
        Ampersand => (6, 7),
        ShiftLeft | ShiftRight => (7, 8),
        Concat => (8, 8),
        Plus | Minus => (9, 10),
        Star | Slash | Slashes | Percent => (10, UNARY),
        Caret => (12, 12),
        _ => return None,
    })
}
