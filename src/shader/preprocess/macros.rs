//! `#define`, and the expansion of macros as in C.
//!
//! The input is a stack, with the next token on top. A macro's replacement is pushed back onto the stack, where
//! it is scanned again for further macros. A mark under the replacement tells when all of it has been read.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::error::Diagnostic;
use crate::files::text::Origin;
use crate::shader::flag::flag_number;
use crate::shader::limits::{MAX_CODE_BYTES, MAX_NESTING, too_deep};
use crate::shader::token::{Kind, MAX_TOKEN_BYTES, Token};

/// The most tokens, commas included, in the parameter list of a `#define`.
const MAX_PARAMETER_TOKENS: usize = 2 * MAX_NESTING;

#[derive(Default)]
pub(super) struct Macros {
    /// Every macro, by the [`key`] of its name.
    defined: HashMap<String, Rc<Macro>>,
    /// The names of the macros whose replacements are being read. A macro does not expand inside itself.
    expanding: HashSet<String>,
    /// The size of all the text that expansions have handled so far, in bytes.
    expanded_bytes: usize,
}

struct Macro {
    /// `None` for a macro that is used without brackets.
    parameters: Option<Vec<String>>,
    body: Vec<Token>,
}

impl Macro {
    fn parameter_index(&self, name: &str) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|parameter| parameter == name)
    }

    /// Whether the body has the paste operator, `##`, at `index`.
    fn pastes_at(&self, index: usize) -> bool {
        self.body.get(index).is_some_and(|token| token.text == "##")
    }
}

/// An entry of the input stack or of the output.
#[derive(Clone)]
enum Item {
    Token(Token),
    /// A macro's name that was met inside that macro, and so never expands.
    Final(Token),
    /// The mark that ends the replacement of the macro with this name.
    EndOf(String),
}

impl Item {
    fn token(&self) -> Option<&Token> {
        match self {
            Self::Token(token) | Self::Final(token) => Some(token),
            Self::EndOf(_) => None,
        }
    }
}

/// The name under which a macro is stored. Only its number identifies a flag, so `_F01_Name` becomes `_F01_`.
fn key(name: &str) -> &str {
    let is_flag = name.starts_with("_F") && flag_number(name).is_some();
    if is_flag { name.get(.."_F01_".len()).unwrap_or(name) } else { name }
}

/// Whether the next token on the `input` stack is `(`.
fn bracket_follows(input: &[Item]) -> bool {
    let next = input.iter().rev().find_map(Item::token);
    next.is_some_and(|token| token.text == "(")
}

/// Joins `right` to the last token of `replacement`, or adds `right` as a token of its own where that cannot be done.
fn paste(replacement: &mut Vec<Item>, right: Item) {
    if let Some(Item::Token(left)) = replacement.last_mut()
        && let Some(right) = right.token()
        && left.text.len() < MAX_TOKEN_BYTES
    {
        left.text += &right.text;
    } else {
        replacement.push(right);
    }
}

impl Macros {
    /// Defines `name` as a macro that stands for `number`.
    pub fn set_number(&mut self, name: &str, number: &str, origin: &Origin) {
        let token =
            Token { kind: Kind::Number, text: number.to_owned(), origin: origin.clone(), line_start: 0 };
        self.defined.insert(name.to_owned(), Rc::new(Macro { parameters: None, body: vec![token] }));
    }

    /// Carries out a `#define`. `origin` is where the word `define` stands, and `tokens` are the rest of the line.
    pub fn define(&mut self, origin: &Origin, tokens: &[Token]) -> Result<(), Diagnostic> {
        let Some((name, mut body)) = tokens.split_first().filter(|(name, _)| name.kind == Kind::Word) else {
            return Err(origin.error("`#define` needs a name"));
        };
        let mut parameters = None;
        // A bracket opens a parameter list only if no space parts it from the name.
        let end_of_name = name.origin.offset + name.text.len();
        if let [open, rest @ ..] = body
            && open.text == "("
            && open.origin.offset == end_of_name
        {
            let Some(close) = rest.iter().take(MAX_PARAMETER_TOKENS).position(|token| token.text == ")")
            else {
                return Err(open.origin.error("these parameters are never closed with `)`"));
            };
            let names = rest[..close].iter().filter(|token| token.text != ",");
            parameters = Some(names.map(|token| token.text.clone()).collect());
            body = &rest[close + 1..];
        }
        self.defined.insert(key(&name.text).to_owned(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(key(name));
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(key(name))
    }

    /// Expands every macro in `tokens`. The tokens of a macro's body get the origin of the name that they replace,
    /// so that errors point to where the macro is used.
    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, Diagnostic> {
        let items = self.expand_items(tokens.into_iter().map(Item::Token).collect(), 0)?;
        Ok(items.iter().filter_map(Item::token).cloned().collect())
    }

    /// `depth` counts the macro arguments within which `input` stands.
    fn expand_items(&mut self, mut input: Vec<Item>, depth: usize) -> Result<Vec<Item>, Diagnostic> {
        input.reverse();
        let mut output = Vec::new();
        while let Some(item) = self.pop_token(&mut input) {
            let Item::Token(name) = &item else {
                output.push(item);
                continue;
            };
            let Some(definition) = self.defined.get(key(&name.text)).cloned() else {
                output.push(item);
                continue;
            };
            if self.expanding.contains(&name.text) {
                output.push(Item::Final(name.clone()));
                continue;
            }
            // Without brackets, the name of a macro with parameters is an ordinary word.
            if definition.parameters.is_some() && !bracket_follows(&input) {
                output.push(item);
                continue;
            }
            if depth.max(self.expanding.len()) > MAX_NESTING {
                return Err(too_deep(&name.origin));
            }
            let arguments = match &definition.parameters {
                Some(parameters) => self.pop_arguments(name, parameters.len(), &mut input)?,
                None => Vec::new(),
            };
            let replacement = self.substitute(name, &definition, &arguments, depth)?;
            self.expanding.insert(name.text.clone());
            input.push(Item::EndOf(name.text.clone()));
            input.extend(replacement.into_iter().rev());
        }
        Ok(output)
    }

    /// Takes the next token off the `input` stack. Each macro whose end is passed may expand again.
    fn pop_token(&mut self, input: &mut Vec<Item>) -> Option<Item> {
        loop {
            match input.pop()? {
                Item::EndOf(name) => {
                    self.expanding.remove(&name);
                }
                item => return Some(item),
            }
        }
    }

    /// Takes the arguments of the macro `name`, with their brackets, off the `input` stack. Fails unless there are
    /// `count` arguments.
    fn pop_arguments(
        &mut self,
        name: &Token,
        count: usize,
        input: &mut Vec<Item>,
    ) -> Result<Vec<Vec<Item>>, Diagnostic> {
        let _opening_bracket = self.pop_token(input);
        let mut arguments = Vec::new();
        let mut current = Vec::new();
        let mut inner_brackets = 0;
        loop {
            let Some(item) = self.pop_token(input) else {
                return Err(name.origin.error("this call is never closed with `)`"));
            };
            self.count_bytes(name, item.token())?;
            match item.token().map_or("", |token| &token.text) {
                ")" if inner_brackets == 0 => break,
                "," if inner_brackets == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                "(" => inner_brackets += 1,
                ")" => inner_brackets -= 1,
                _ => {}
            }
            current.push(item);
        }
        // Empty brackets hold one empty argument, unless the macro takes none.
        if count > 0 || !current.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != count {
            let message =
                format!("the macro `{}` takes {count} arguments, not {}", name.text, arguments.len());
            return Err(name.origin.error(message));
        }
        Ok(arguments)
    }

    /// The body of the macro `name`, with `arguments` in place of its parameters and with every `##` carried out.
    fn substitute(
        &mut self,
        name: &Token,
        definition: &Macro,
        arguments: &[Vec<Item>],
        depth: usize,
    ) -> Result<Vec<Item>, Diagnostic> {
        let mut replacement = Vec::new();
        for (index, token) in definition.body.iter().enumerate() {
            self.count_bytes(name, Some(token))?;
            if definition.pastes_at(index) {
                continue;
            }
            let follows_paste = index > 0 && definition.pastes_at(index - 1);
            let precedes_paste = definition.pastes_at(index + 1);
            let items = match definition.parameter_index(&token.text) {
                // An argument beside `##` is pasted as it is written.
                Some(parameter) if follows_paste || precedes_paste => arguments[parameter].clone(),
                Some(parameter) => self.expand_items(arguments[parameter].clone(), depth + 1)?,
                None => {
                    let origin = name.origin.clone();
                    vec![Item::Token(Token { origin, line_start: name.line_start, ..token.clone() })]
                }
            };
            for (place, item) in items.into_iter().enumerate() {
                self.count_bytes(name, item.token())?;
                if follows_paste && place == 0 {
                    paste(&mut replacement, item);
                } else {
                    replacement.push(item);
                }
            }
        }
        Ok(replacement)
    }

    /// Counts `token` towards the limit on expanded text, and blames the macro `name` for going over. Without the
    /// limit, a few lines of macros that each double the text would fill the memory.
    fn count_bytes(&mut self, name: &Token, token: Option<&Token>) -> Result<(), Diagnostic> {
        self.expanded_bytes += token.map_or(0, |token| token.text.len());
        if self.expanded_bytes > MAX_CODE_BYTES {
            let message =
                format!("macros expand to too much code; the limit is {} MiB", MAX_CODE_BYTES >> 20);
            return Err(name.origin.error(message));
        }
        Ok(())
    }
}
