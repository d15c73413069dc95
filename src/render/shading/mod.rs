//! Shaders, and the pipelines that are made of them.

pub(super) mod layouts;
pub(super) mod pipelines;
pub(super) mod program;
