//! Turning a solution into a certificate. This code need not be trusted, because the checker
//! verifies what it produces.

mod attempts;
mod bounds;
mod draft;
mod fractions;
mod slots;
