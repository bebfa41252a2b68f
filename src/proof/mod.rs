//! Certificates, and the verifier that checks them exactly. `docs/certificate.md` specifies both.
//!
//! Nothing here forgives an error, solves an LP or shares arithmetic with the code that makes cuts.
//! `verify` states what must hold and `widening` for which points; `relaxation` and `combination` check inequalities;
//! `sum` does their arithmetic.

mod certificate;
mod combination;
mod fingerprint;
mod json;
mod numbers;
mod relaxation;
mod sum;
mod verdict;
mod verify;
mod vipr;
mod widening;

pub use certificate::{Certificate, CutProof, ImpliedBound, ObjectiveProof, Side, SideProof};
pub use fingerprint::Fingerprint;
pub use json::FormatError;
pub use numbers::Map;
pub use verdict::{Claim, Failure, Verdict, WrongModel};
pub use verify::verify;
pub use vipr::{Conclusion, Export, VIPR, write_vipr};
