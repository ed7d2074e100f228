//! Scenes of many files: what a load costs, and that a later load sees the folders as they are then.

use super::{MATERIAL, Project, SCENE};
use crate::assets::{Cache, Loader};

/// A row of tiles, each with its own material and heightmap. Every material names `map`, and a shader that is not
/// there, so both are sought in folder after folder.
fn tiles(count: usize, map: &str) -> Project {
    let project = Project::new();
    project.image("textures/grass.png", [0, 255, 0]);
    let mut nodes = String::new();
    for tile in 0..count {
        let material = format!(
            "<Material><Shader source='terrain.shader.xml'/><Sampler name='grassMap' map='{map}'/></Material>"
        );
        project.write(&format!("{tile}.xml"), material).write(&format!("{tile}.pgm"), "P2 2 2 255 0 0 0 0");
        nodes += &format!("<Terrain heightmap='{tile}.pgm' material='{tile}.xml' tx='{tile}'/>");
    }
    project.write(SCENE, format!("<Group>{nodes}</Group>"));
    project
}

/// Listing a folder allocates for each of its names, so this counts listings too.
fn allocations_of_a_load(project: &Project) -> u64 {
    allocation_counter::measure(|| drop(project.try_load())).count_total
}

#[test]
fn a_file_more_in_the_folder_costs_a_load_the_same_however_many_tiles_search_there() {
    const EXTRA_FILES: u64 = 500;
    for map in ["grass.png", "Textures/GRASS.png", "textures/../textures/Grass.png"] {
        let project = tiles(40, map);
        project.assert_clean();
        let before = allocations_of_a_load(&project);
        for extra in 0..EXTRA_FILES {
            project.write(&format!("extra{extra}"), "");
        }
        // One listing allocates about four times for each name. A listing for each tile would be 40 times that. The
        // rest is room for the other tests' folders, which come and go in the folder above.
        let more = allocations_of_a_load(&project).saturating_sub(before);
        assert!(more < EXTRA_FILES * 20, "{map}: {more}");
    }
}

#[test]
fn a_load_of_four_times_the_tiles_allocates_four_times_as_much() {
    for map in ["grass.png", "1000.png"] {
        let [few, many] = [tiles(110, map), tiles(440, map)];
        // The first load of all decodes the built-in textures.
        allocations_of_a_load(&few);
        let ratio = allocations_of_a_load(&many) as f64 / allocations_of_a_load(&few) as f64;
        assert!(ratio < 4.4, "{map}: {ratio}");
    }
}

#[test]
fn a_second_load_finds_a_file_that_has_appeared_or_been_renamed_since() {
    let project = Project::new();
    project.write(MATERIAL, "<Material><Sampler name='grassMap' map='grass.png'/></Material>");
    let mut cache = Cache::default();
    let mut loader = Loader::new(&mut cache);
    let mut colour = || {
        let scene = loader.load_scene(&project.path(SCENE)).ok()?;
        Some(scene.terrains[0].material.texture("grassMap")?.image.texel(0, 0))
    };
    assert_eq!(colour(), None);
    project.image("Textures/Grass.png", [0, 255, 0]);
    assert_eq!(colour(), Some([0, 255, 0, 255]));
    std::fs::remove_file(project.path("Textures/Grass.png")).unwrap();
    project.image("GRASS.png", [0, 0, 255]);
    assert_eq!(colour(), Some([0, 0, 255, 255]));
}
