//! The editor features that read the text and need no solver: one file for each.
//!
//! They work on a statement's words rather than its tree, so half-typed text is no special case.
//! `facts` is the project with its facts and rows, and may be a few edits older than `project`.

mod actions;
mod completion;
mod folding;
mod formatting;
mod links;
mod navigation;
mod rename;
mod selection;
mod semantic_tokens;
mod signature;
mod symbols;

pub use actions::actions;
pub use completion::{Completion, CompletionKind, Completions, complete};
pub use folding::{Fold, FoldKind, folds};
pub use formatting::format;
pub use links::links;
pub use navigation::{Reference, definition, first_uses, highlights, references};
pub use rename::{prepare_rename, rename};
pub use selection::selection_ranges;
pub use semantic_tokens::{SemanticToken, TokenClass, semantic_tokens};
pub use signature::{Signature, SignatureHelp, signature_help};
pub use symbols::{Symbol, SymbolKind, document_symbols, workspace_symbols};

pub use crate::hover::name::hover;

/// Whether the typed characters occur in a name in order, in either case.
fn matches_typed(name: &str, typed: &str) -> bool {
    let mut name = name.chars().map(fold_case);
    typed.chars().map(fold_case).all(|wanted| name.any(|found| found == wanted))
}

fn fold_case(character: char) -> char {
    if character.is_ascii() {
        character.to_ascii_lowercase()
    } else {
        character.to_lowercase().next().unwrap_or(character)
    }
}
