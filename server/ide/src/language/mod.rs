//! Features that read the text alone: completion, navigation, tokens and the like.
