//! Why a compile fails.

/// Why there is no code: the system refused the memory, or the generator failed.
#[derive(Debug)]
pub struct Error(pub String);

impl Error {
    pub(crate) fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}
