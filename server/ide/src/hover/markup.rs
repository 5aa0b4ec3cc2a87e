//! Hover text as Markdown or as plain text, in which a user's words stay words.

#[derive(Clone, Debug)]
pub struct Markup {
    markdown: bool,
    text: String,
}

impl Markup {
    pub fn new(markdown: bool) -> Markup {
        Markup { markdown, text: String::new() }
    }

    /// Starts a paragraph.
    pub fn paragraph(&mut self) -> &mut Markup {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push_str("\n\n");
        }
        self
    }

    /// Starts an item of a list.
    pub fn item(&mut self) -> &mut Markup {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.text.push_str("- ");
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Markup {
        for character in text.chars() {
            if self.markdown && r"\`*_[]<>#|~&!$".contains(character) {
                self.text.push('\\');
            }
            self.text.push(character);
        }
        self
    }

    pub fn bold(&mut self, text: &str) -> &mut Markup {
        let mark = if self.markdown { "**" } else { "" };
        self.text.push_str(mark);
        self.text(text).text.push_str(mark);
        self
    }

    /// Code within a line.
    pub fn code(&mut self, code: &str) -> &mut Markup {
        let code = code.replace(['\r', '\n'], " ");
        let fence = if self.markdown { fence(&code, 1) } else { String::new() };
        let gap = if fence.len() > 1 { " " } else { "" };
        self.text.extend([&fence, gap, &code, gap, &fence]);
        self
    }

    /// ALP text as a paragraph of its own.
    pub fn block(&mut self, code: &str) -> &mut Markup {
        self.paragraph();
        if self.markdown {
            let fence = fence(code, 3);
            self.text.extend([&fence, "alp\n", code, "\n", &fence]);
        } else {
            self.text.push_str(code);
        }
        self.paragraph()
    }

    pub fn finish(&self) -> String {
        self.text.trim_end().to_owned()
    }
}

/// More backticks than the code has in a row.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_cannot_become_markup() {
        let write =
            |markdown| Markup::new(markdown).text("[a](b) ").code("`x").block("```").finish();
        assert_eq!(write(true), "\\[a\\](b) `` `x ``\n\n````alp\n```\n````");
        assert_eq!(write(false), "[a](b) `x\n\n```");
    }
}
