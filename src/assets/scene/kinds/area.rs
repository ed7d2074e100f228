//! `<Area>`: a rectangle that bounds the node around it. Each owner says which attributes it ignores.

use crate::assets::scene::kind::{NodeKind, Role};

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Area",
    meaning: "A rectangle of ground to cover or to flood. `tx` and `tz` place its north-west corner, `sx` and \
              `sz` give its size, and `ry` turns it about that corner.",
    role: Role::Child,
    ..NodeKind::BASE
};
