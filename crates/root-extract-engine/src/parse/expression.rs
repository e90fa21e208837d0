//! One grammar for integers, field elements and polynomials.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor | factor }     with no operator, a name or "(" comes next
//! factor  = { "+" | "-" } atom [ "^" factor | raised digits ]        the exponent is an integer
//! atom    = number | name | "(" sum ")" | "Mod" "(" sum "," sum ")"
//! ```
//!
//! An expression is evaluated in an [`Algebra`] as it is read. No tree is built, so a long one
//! takes no more memory than a short one.

use std::cell::OnceCell;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::One;

use super::algebra::{Algebra, Scope};
use super::budget::nested_too_deep;
use super::hex;
use super::integer::Integers;
use super::lexer::{Token, next_token, number_value, superscript_value};
use super::polynomial::{Polynomials, Variables};
use super::ring::Ring;
use crate::error::{Code, Error, Excerpt, Result};
use crate::limits::DEPTH;
use crate::request::Field;

/// An algebra that the parser can evaluate in.
pub(super) trait Domain: Algebra {
    /// The ring whose p or modulus the m of `Mod(a, m)` must be; `None` if there is no such ring.
    fn ring(&self) -> Option<&Ring<'_>>;
}

impl Domain for Integers<'_> {
    fn ring(&self) -> Option<&Ring<'_>> {
        None
    }
}

impl Domain for Ring<'_> {
    fn ring(&self) -> Option<&Ring<'_>> {
        Some(self)
    }
}

impl Domain for Polynomials<'_> {
    fn ring(&self) -> Option<&Ring<'_>> {
        Some(self.ring)
    }
}

/// Reads a text token by token. Its errors quote the text and mark the place.
#[derive(Clone)]
pub(super) struct Parser<'a> {
    text: &'a str,
    pub scope: Scope<'a>,
    /// The token that comes next.
    pub token: Token<'a>,
    span: Range<usize>,
    previous_end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, scope: Scope<'a>) -> Self {
        let (token, span) = next_token(text, 0);
        Self { text, scope, token, span, previous_end: 0, depth: 0 }
    }

    /// The value of a text that is one expression.
    pub(super) fn evaluate<A: Domain>(mut self, algebra: &A) -> Result<A::Value> {
        let value = self.sum(algebra)?;
        self.expect_end()?;
        Ok(value)
    }

    /// Where the next token starts.
    pub(super) fn offset(&self) -> usize {
        self.span.start
    }

    pub(super) fn advance(&mut self) {
        self.previous_end = self.span.end;
        (self.token, self.span) = next_token(self.text, self.span.end);
    }

    /// Consumes `symbol` if it comes next.
    pub(super) fn accept(&mut self, symbol: char) -> bool {
        let is_next = self.token == Token::Symbol(symbol);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Consumes all the words of `phrase` if they come next, in any case.
    pub(super) fn accept_phrase(&mut self, phrase: &str) -> bool {
        let mut ahead = self.clone();
        for word in phrase.split(' ') {
            if !matches!(ahead.token, Token::Name(name) if name.eq_ignore_ascii_case(word)) {
                return false;
            }
            ahead.advance();
        }
        *self = ahead;
        true
    }

    pub(super) fn expect(&mut self, symbol: char) -> Result<()> {
        if self.accept(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub(super) fn expect_end(&self) -> Result<()> {
        if self.token == Token::End {
            return Ok(());
        }
        let error = Error::syntax("expected an operator or the end");
        Err(self.at_token(self.suspect_hex(self.offset(), error)))
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.at_token(Error::syntax(format!("expected {what}")))
    }

    fn at_token(&self, error: Error) -> Error {
        error.pointing_at(self.text, self.span.clone())
    }

    /// If `result` is an error, makes it quote the text that was read from `start` on.
    pub(super) fn since<T>(&self, start: usize, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.pointing_at(self.text, start..self.previous_end.max(start)))
    }

    /// Rewords an error, if the word at `offset` may be hexadecimal.
    fn suspect_hex(&self, offset: usize, error: Error) -> Error {
        hex::suspect(hex::word_at(self.text, offset), error)
    }

    /// The tokens up to the end of the enclosing parentheses, each with the depth of those around it.
    fn ahead(&self) -> impl Iterator<Item = (Token<'a>, usize)> {
        let mut ahead = self.clone();
        let mut depth = 0_usize;
        std::iter::from_fn(move || {
            let token = ahead.token;
            match token {
                Token::End => return None,
                Token::Symbol(')') => depth = depth.checked_sub(1)?,
                Token::Symbol('(') => depth += 1,
                _ => {}
            }
            ahead.advance();
            Some((token, depth))
        })
    }

    /// Whether the field of a curve comes next: `over …`, `mod p` or `(mod p)`.
    pub(super) fn is_at_field(&self) -> bool {
        let mut ahead = self.clone();
        if ahead.accept_phrase("over") {
            return true;
        }
        ahead.accept('(');
        if !(ahead.accept_phrase("mod") || ahead.accept_phrase("modulo")) {
            return false;
        }
        // Only a second argument tells `mod(a, n)` from `mod (p)`.
        !(ahead.accept('(') && ahead.ahead().any(|next| next == (Token::Symbol(','), 0)))
    }

    /// Whether such a name comes before the end of the enclosing parentheses.
    pub(super) fn has_name(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        self.ahead().any(|(token, _)| matches!(token, Token::Name(name) if is_wanted(name)))
    }

    /// Reads an integer expression.
    pub(super) fn integer(&mut self) -> Result<BigInt> {
        Ok(self.sum(&Integers::new(self.scope))?.value)
    }

    /// Reads a monic quadratic, and returns the field that it defines over `ring`'s p.
    pub(super) fn modulus(&mut self, ring: &Ring) -> Result<Field> {
        ring.in_prime_field(|ring| {
            let algebra = Polynomials { ring, variables: Variables::AnyOne(OnceCell::new()) };
            let start = self.offset();
            let mut polynomial = self.sum(&algebra)?;
            let [c0, c1, c2] = [0, 1, 2].map(|power| polynomial.take((power, 0)).real);
            let field = if c2.is_one() && polynomial.is_zero() {
                Ok(Field { p: ring.field.p.clone(), c0, c1 })
            } else {
                Err(algebra.wrong_form())
            };
            self.since(start, field)
        })
    }

    /// Reads the m of `Mod(a, m)`, and checks that `ring` reduces by it anyway.
    fn check_modulus(&mut self, ring: Option<&Ring>) -> Result<()> {
        let start = self.offset();
        let verdict = match ring {
            None => Err(Error::syntax("`Mod(a, n)` is not an integer here; write lift(...) of it")),
            Some(ring) if !(ring.has_generator() && self.has_name(|name| name != "p")) => {
                let agrees = self.integer()? == BigInt::from(ring.field.p.clone());
                agrees.then_some(()).ok_or_else(|| Error::syntax("this modulus is not p"))
            }
            Some(ring) => {
                let agrees = self.modulus(ring)? == *ring.field;
                let cause = "this is not the request's modulus; give it as the key \"modulus\"";
                agrees.then_some(()).ok_or_else(|| Error::new(Code::BadModulus, cause))
            }
        };
        self.since(start, verdict)
    }

    /// Reads an expression, up to the first token that cannot continue it.
    pub(super) fn sum<A: Domain>(&mut self, algebra: &A) -> Result<A::Value> {
        let start = self.offset();
        let mut sum = self.product(algebra)?;
        // The next term reads the sign, so a - b is evaluated as a + (-b).
        while matches!(self.token, Token::Symbol('+' | '-')) {
            let term = self.product(algebra)?;
            sum = self.since(start, algebra.add(sum, term))?;
        }
        Ok(sum)
    }

    fn product<A: Domain>(&mut self, algebra: &A) -> Result<A::Value> {
        let start = self.offset();
        let mut product = self.factor(algebra)?;
        let mut after_division = false;
        loop {
            let divides = self.accept('/');
            if !divides && !self.accept('*') {
                match self.token {
                    Token::Name(_) | Token::Symbol('(') if self.is_at_field() => {
                        return Ok(product);
                    }
                    Token::Name(_) | Token::Symbol('(') if after_division => {
                        return Err(self.expected("`*` or parentheses, since a/bc is ambiguous"));
                    }
                    Token::Name(_) | Token::Symbol('(') => {}
                    _ => return Ok(product),
                }
            }
            let factor = self.factor(algebra)?;
            let result = if divides {
                algebra.divide(product, factor)
            } else {
                algebra.multiply(product, factor)
            };
            product = self.since(start, result)?;
            after_division = divides;
        }
    }

    fn factor<A: Domain>(&mut self, algebra: &A) -> Result<A::Value> {
        let mut is_negated = false;
        loop {
            self.scope.budget.spend(0).map_err(|error| self.at_token(error))?;
            let Token::Symbol(sign @ ('+' | '-')) = self.token else { break };
            is_negated ^= sign == '-';
            self.advance();
        }
        let start = self.offset();
        let mut value = self.atom(algebra)?;
        if let Some(exponent) = self.exponent()? {
            value = self.since(start, algebra.power(value, &exponent))?;
        }
        if is_negated { self.since(start, algebra.negate(value)) } else { Ok(value) }
    }

    fn exponent(&mut self) -> Result<Option<BigInt>> {
        let start = self.offset();
        if let Token::Superscript(digits) = self.token {
            self.advance();
            return Ok(Some(
                self.since(start, superscript_value(digits, self.scope.budget))?.into(),
            ));
        }
        if !self.accept('^') {
            return Ok(None);
        }
        let integers = Integers::new(self.scope);
        let exponent = self.nested(|parser| parser.factor(&integers))?.value;
        if matches!(self.token, Token::Name(_)) && self.offset() == self.previous_end {
            return Err(self.expected("`*` or parentheses, since a^bc is ambiguous"));
        }
        Ok(Some(exponent))
    }

    fn atom<A: Domain>(&mut self, algebra: &A) -> Result<A::Value> {
        let start = self.offset();
        match self.token {
            Token::Number(digits, radix) => {
                self.advance();
                let value = number_value(digits, radix, self.scope.budget);
                self.since(start, value.and_then(|value| algebra.number(value)))
            }
            Token::Name("Mod" | "mod") => {
                self.advance();
                self.parenthesised(|parser| {
                    let value = parser.sum(algebra)?;
                    parser.expect(',')?;
                    parser.check_modulus(algebra.ring())?;
                    Ok(value)
                })
            }
            Token::Name(name) => {
                self.advance();
                if self.token == Token::Symbol('(') && name.len() > 1 {
                    let cause = format!("`{}` is no known function", Excerpt(name));
                    return self.since(start, Err(Error::syntax(cause + "; write the value out")));
                }
                self.since(
                    start,
                    algebra.name(name).map_err(|error| self.suspect_hex(start, error)),
                )
            }
            Token::Symbol('(') => self.parenthesised(|parser| parser.sum(algebra)),
            Token::Inexact => {
                let cause = "a number with a fraction or an exponent may have been rounded; write all \
                             the digits of an integer, in a string";
                Err(self.at_token(self.suspect_hex(start, Error::syntax(cause))))
            }
            _ => Err(self.expected("a number")),
        }
    }

    pub(super) fn parenthesised<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expect('(')?;
        let value = self.nested(read)?;
        self.expect(')')?;
        Ok(value)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEPTH {
            return Err(self.at_token(nested_too_deep()));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }
}
