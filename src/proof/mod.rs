//! Certificates, and the verifier that checks them exactly. `docs/certificate.md` specifies both.
//!
//! Nothing here has a tolerance, solves an LP or shares arithmetic with the code that makes cuts.

mod certificate;
mod fingerprint;
mod json;

pub use certificate::{Certificate, CutProof, ImpliedBound, Map, ObjectiveProof, Side, SideProof};
pub use fingerprint::Fingerprint;
pub use json::FormatError;
