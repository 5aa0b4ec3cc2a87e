//! The spelling of symbols.

/// Appends a symbol as ALP text that reads back as the same symbol, quoted only where it must be.
pub fn write_symbol(out: &mut String, symbol: &str) {
    let plain = symbol.starts_with(|c: char| c.is_ascii_lowercase())
        && symbol.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if plain { out.push_str(symbol) } else { out.push_str(&format!("{symbol:?}")) }
}
