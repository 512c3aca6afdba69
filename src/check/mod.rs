//! Grading a policy that was found elsewhere.
