//! `<Group>`: one transform for several nodes.

use crate::assets::scene::kind::{NodeKind, Role};

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Group",
    meaning: "Holds other nodes, so that they can be moved, turned and scaled together.",
    role: Role::Group,
    ..NodeKind::BASE
};
