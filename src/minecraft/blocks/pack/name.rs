//! The names by which a pack's files refer to each other. A name cannot lead out of its pack.

use std::fmt;

use serde::Deserialize;

const MAX_LENGTH: usize = 512;

/// Such as `minecraft:block/stone`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Name {
    namespace: String,
    path: String,
}

impl Name {
    /// A name with no namespace is in `minecraft`.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("a name is longer than the limit of {MAX_LENGTH} bytes"));
        }
        let (namespace, path) = text.split_once(':').unwrap_or(("", text));
        let namespace = if namespace.is_empty() { "minecraft" } else { namespace };
        if is_plain_part(namespace) && path.split('/').all(is_plain_part) {
            Ok(Self { namespace: namespace.into(), path: path.into() })
        } else {
            Err(format!("{text:?} is not the name of a file inside a pack"))
        }
    }

    /// The name with `folder` in place of the `prefix` that its path starts with, if it does.
    pub fn moved(&self, prefix: &str, folder: &str) -> Option<Self> {
        let path = format!("{}/{}", folder.trim_end_matches('/'), self.path.strip_prefix(prefix)?);
        Self::parse(&format!("{}:{}", self.namespace, path.trim_start_matches('/'))).ok()
    }

    /// Its path within a pack, for a `kind` of file such as `models`.
    pub fn file(&self, kind: &str, extension: &str) -> String {
        format!("assets/{}/{kind}/{}.{extension}", self.namespace, self.path)
    }
}

/// Whether it names an entry of a folder, and nothing else, on every platform.
pub fn is_plain_part(part: &str) -> bool {
    !part.trim_matches(['.', ' ']).is_empty() && !part.contains(|c: char| "/\\:".contains(c) || c.is_control())
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.namespace, self.path)
    }
}
