//! Turning a solution into a certificate. Nothing here needs trust: the checker has the last word.

mod attempts;
mod bounds;
mod draft;
mod fractions;
mod slots;
