//! Both engines against a brute-force reference.
