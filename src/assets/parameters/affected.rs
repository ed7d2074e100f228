//! What a change to a scene can make out of date.

/// One kind of thing that a renderer makes from a scene, and has to make again after a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Affected {
    // A parameter's declaration chooses among these.
    /// Only the uniforms that the node's own pass sets in each frame.
    Look,
    /// The sun, the sky's light and the shadows. Adjacent terrains take these from the first of them.
    Light,
    /// The colours in the terrain's pages. A preview can show the change at once.
    Colours,
    /// Where the terrain's layers lie, which plants follow.
    Borders,
    /// How the layers' maps are laid out on the ground. No preview can show that, so the pages are dropped.
    Pattern,
    /// Where a node's plants stand, and how large they are.
    Planting,

    // Edits and reloads cause these.
    /// The ground's heights or holes.
    Shape,
    /// The layers that edits have painted.
    Paint,
    /// The nodes themselves, which may have been added, removed, moved or given other files.
    Nodes,
    /// Everything that is made for the place.
    All,

    // The renderer finds that these follow from the others.
    /// The light map: how much of the sun and of the sky reaches the ground.
    Shade,
    /// What the terrain's pages show, which its material, its light and its forests all have a say in.
    Pages,
    /// The meshes of the terrain's chunks.
    Meshes,
    /// The cached batches of a node's plants.
    Batches,
    /// The layers' colour maps, with their heights and occlusion packed in.
    PackedLayers,
    /// The trees that have been planted for the forests.
    Trees,
    /// The pictures that stand in for far trees.
    Impostors,
    /// The set of compiled shaders.
    Programs,
}

impl Affected {
    /// What a change to a material is taken to affect where no declaration says less: all that it could.
    pub const BY_ANY_PARAMETER: &[Self] =
        &[Self::Look, Self::Light, Self::Colours, Self::Borders, Self::Pattern, Self::Planting];
}
