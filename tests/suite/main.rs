//! The integration tests, one module a capability. They are one binary so that HiGHS is linked once.

mod files;
mod finders;
mod highs;
mod rounds;
mod verifier;
