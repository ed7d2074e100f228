use std::fs;

use proptest::prelude::*;
use proptest::sample::select;

use super::{ENCODINGS, MATERIAL, Project, SCENE, encode, seeded};
use crate::assets::edit::{SaveError, create, save};

/// The uniform and the value that most tests save.
const SCALE: (&str, [f32; 4]) = ("texScale", [7.5, 0.0, 0.0, 0.0]);
/// The line that saving [`SCALE`] adds to a material.
const NEW_LINE: &str = r#"<Uniform name="texScale" a="7.5" />"#;

/// Saves `values` into a material whose text is `before`, checks that they load again, and returns the new text.
#[track_caller]
fn saved(before: &str, values: &[(&str, [f32; 4])]) -> String {
    let project = Project::new();
    save(&project.write(MATERIAL, before).material(), values, false).unwrap();
    let after = project.material();
    for (name, value) in values {
        assert_eq!(after.value(name), *value);
    }
    project.read(MATERIAL)
}

/// The message of a save that failed.
fn failure<T: std::fmt::Debug>(result: Result<T, SaveError>) -> String {
    match result {
        Err(SaveError::Failed(error)) => error.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn only_the_components_that_differ_are_rewritten() {
    let before = "<material><UNIFORM  c = '0,5' Name='sunDir' a=' 1.0f '/></material>";
    let after = "<material><UNIFORM  c = '0.25' Name='sunDir' a=' 1.0f ' b='-2'/></material>";
    assert_eq!(saved(before, &[("sunDir", [1.0, -2.0, 0.25, 0.0])]), after);
}

#[test]
fn the_later_of_two_settings_is_the_one_changed() {
    let twice = |last| {
        format!(
            r#"<Material><Uniform name="texScale" a="1"/><Uniform name="texScale" a="{last}"/></Material>"#
        )
    };
    assert_eq!(saved(&twice("2"), &[SCALE]), twice("7.5"));
}

#[test]
fn a_missing_line_is_added_in_the_layout_of_the_file() {
    for layout in [
        "<Material>\r\n   <Uniform name=\"sunDir\" a=\"1\" /> <!-- the\r\nsun -->[\r\n   @]\r\n</Material>",
        "<Material>\n\t<Uniform name=\"sunDir\" a=\"1\" />[\n\t@]</Material>",
        "<Material><Uniform name=\"sunDir\" a=\"1\" />[ @]</Material>",
        "<Material>\n  <!-- <Uniform name=\"texScale\" a=\"2\" /> -->\n[  @\n]</Material>\n",
        "<Material>[\n\t@\n]</Material>",
    ] {
        let before = layout.split(['[', ']']).step_by(2).collect::<String>();
        assert_eq!(saved(&before, &[SCALE]), layout.replace(['[', ']'], "").replace('@', NEW_LINE));
    }
    let both = format!(
        "<Material>\r\n\t{NEW_LINE}\r\n\t<Uniform name=\"sunDir\" a=\"0\" b=\"-1\" c=\"0\" />\r\n</Material>\r\n"
    );
    assert_eq!(saved("<Material />\r\n", &[SCALE, ("sunDir", [0.0, -1.0, 0.0, 0.0])]), both);
}

#[test]
fn a_new_layer_uniform_goes_beside_its_layer() {
    let file = |tint| {
        format!(
            "<Material>\n <Sampler name='mossMap' map='red.png'/>\n <Uniform name='mossHue' a='4'/>\n{tint} \
             <Uniform name='texScale' a='3'/>\n</Material>"
        )
    };
    let tint = " <Uniform name='mossTint' a='1' b='0.5' c='0'/>\n";
    assert_eq!(saved(&file(""), &[("mossTint", [1.0, 0.5, 0.0, 0.0])]), file(tint));
}

#[test]
fn a_value_is_saved_to_the_linked_file_that_wins() {
    let own = |sun| format!(r#"<Material link="l.xml"><Uniform name="texScale" a="1" />{sun}</Material>"#);
    let project = Project::new();
    project
        .write(MATERIAL, own(""))
        .write("l.xml", r#"<Material><Uniform name="texScale" a="2" /></Material>"#);
    save(&project.material(), &[SCALE, ("sunDir", [1.0, 2.0, 3.0, 0.0])], false).unwrap();
    assert_eq!(project.read("l.xml"), format!("<Material>{NEW_LINE}</Material>"));
    assert_eq!(project.read(MATERIAL), own(r#" <Uniform name="sunDir" a="1" b="2" c="3" />"#));
}

#[test]
fn a_change_made_elsewhere_is_a_conflict_and_survives_overwriting() {
    let project = Project::with_material("");
    let material = project.material();
    let theirs = "<Material>\n<Uniform name=\"texScale\" a=\"2\" /><!-- mine -->\n</Material>";
    project.write(MATERIAL, theirs);
    assert!(
        matches!(save(&material, &[SCALE], false), Err(SaveError::Conflict(path)) if path.ends_with(MATERIAL))
    );
    assert_eq!(project.read(MATERIAL), theirs);
    save(&material, &[SCALE], true).unwrap();
    assert_eq!(project.read(MATERIAL), theirs.replace('2', "7.5"));
}

#[test]
fn a_linked_file_that_took_a_value_over_is_a_conflict() {
    let project = Project::new();
    let material =
        project.write(MATERIAL, r#"<Material link="l.xml"/>"#).write("l.xml", "<Material/>").material();
    project.write("l.xml", r#"<Material><Uniform name="texScale" a="2" /></Material>"#);
    assert!(
        matches!(save(&material, &[SCALE], false), Err(SaveError::Conflict(path)) if path.ends_with("l.xml"))
    );
    save(&material, &[SCALE], true).unwrap();
    assert_eq!(project.material().value(SCALE.0), SCALE.1);
}

#[test]
fn a_half_typed_file_is_never_overwritten() {
    let project = Project::new();
    let material = project.material();
    project.write(MATERIAL, "<Material><Unif");
    assert!(matches!(save(&material, &[SCALE], false), Err(SaveError::Conflict(_))));
    assert!(failure(save(&material, &[SCALE], true)).contains("broken XML"));
    assert_eq!(project.read(MATERIAL), "<Material><Unif");
}

#[test]
fn saving_twice_without_a_reload_is_no_conflict() {
    let project = Project::with_material("<!-- -->");
    let material = project.material();
    save(&material, &[("texScale", [2.0, 0.0, 0.0, 0.0])], false).unwrap();
    save(&material, &[SCALE], false).unwrap();
    assert_eq!(project.read(MATERIAL), format!("<Material>\n<!-- -->\n{NEW_LINE}\n</Material>\n"));
}

#[test]
fn what_could_not_be_loaded_again_is_not_saved() {
    let project = Project::new();
    for (value, words) in [(("texScal", [1.0; 4]), "`texScale`"), (("texScale", [f32::NAN; 4]), "finite")] {
        assert!(failure(save(&project.material(), &[SCALE, value], false)).contains(words));
    }
    assert_eq!(project.read(MATERIAL), "<Material/>");
}

#[test]
#[cfg(unix)]
fn links_and_permissions_stay_and_readers_keep_a_whole_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new();
    let real = project.write("kept/real.xml", "<Material/>").path("kept/real.xml");
    fs::remove_file(project.path(MATERIAL)).unwrap();
    symlink(&real, project.path(MATERIAL)).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o664)).unwrap();
    let reader = fs::File::open(&real).unwrap();
    save(&project.material(), &[SCALE], false).unwrap();
    assert!(project.path(MATERIAL).is_symlink() && project.read("kept/real.xml").contains(NEW_LINE));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o664);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "<Material/>");
    assert_eq!(project.path("kept").read_dir().unwrap().count(), 1);

    fs::set_permissions(&real, fs::Permissions::from_mode(0o444)).unwrap();
    assert!(failure(save(&project.material(), &[("texScale", [1.0; 4])], false)).contains("read-only"));
}

#[test]
fn a_node_without_a_material_gets_a_new_file() {
    let scene = |added| {
        format!("<Group>\r\n<Terrain heightmap='h.png'/>\r\n<Terrain heightmap='h.png'{added}/></Group>")
    };
    let project = Project::new();
    let node =
        project.write(SCENE, scene("")).write("terrain.material.xml", "taken").load().terrains[1].clone();
    let path = create(&node.origin, &node.material, &[SCALE], false).unwrap();
    assert_eq!(path, project.path("terrain-2.material.xml"));
    assert_eq!(project.read(SCENE), scene(" material='terrain-2.material.xml'"));
    assert_eq!(
        project.read("terrain-2.material.xml"),
        format!("<Material>\r\n\t{NEW_LINE}\r\n</Material>\r\n")
    );
    assert_eq!(project.read("terrain.material.xml"), "taken");
    assert!(failure(create(&node.origin, &node.material, &[SCALE], false)).contains("has a material file"));
}

#[test]
fn a_scene_changed_elsewhere_is_a_conflict_for_a_new_material() {
    let project = Project::new();
    let node = project.write(SCENE, "<Terrain heightmap='h.png'/>").load().terrains[0].clone();
    project.write(SCENE, "<Group><Sky/><Terrain heightmap='h.png'/></Group>");
    assert!(matches!(create(&node.origin, &node.material, &[SCALE], false), Err(SaveError::Conflict(_))));
    assert!(!project.path("terrain.material.xml").exists());
    create(&node.origin, &node.material, &[SCALE], true).unwrap();
    assert!(project.load().sky.is_some() && project.material().value(SCALE.0) == SCALE.1);
}

#[test]
fn a_built_in_material_is_copied_with_its_textures() {
    let project = Project::new();
    project.write(SCENE, "<Terrain heightmap='h.png' material='builtin:terrain.material.xml'/>");
    let node = project.load().terrains[0].clone();
    create(&node.origin, &node.material, &[SCALE], false).unwrap();
    let copy = project.material();
    assert_eq!(
        (copy.path(), copy.value(SCALE.0)),
        (Some(project.path("terrain.material.xml").as_path()), SCALE.1)
    );
    assert!(!copy.layers().is_empty());
    for map in node.material.layers().iter().map(|layer| format!("{layer}Map")) {
        assert_eq!(copy.texture(&map).unwrap().image, node.material.texture(&map).unwrap().image);
    }
}

#[test]
fn a_value_that_a_linked_built_in_material_sets_is_not_saved_in_vain() {
    let linking = "<Material link='builtin:terrain.material.xml'/>";
    let project = Project::new();
    let material = project.write(MATERIAL, linking).material();
    assert!(failure(save(&material, &[("sunDir", [1.0; 4])], false)).contains("`corrie new`"));
    assert_eq!(project.read(MATERIAL), linking);
}

/// Text that may stand between elements. Some of it looks like the element that is to be changed.
fn filler() -> impl Strategy<Value = String> {
    let pieces = vec![
        " ",
        "\t",
        "\n",
        "\r\n",
        "\r",
        "<!-- é -- € -->",
        "<!-- <Uniform name=\"sunDir\" a=\"9\"/>\n-->",
        "<!-- </Material> -->",
        "<?editor fold?>",
        "<Other name=\"sunDir\" a='>'/>",
        "<uniform name='mapStrength'></UNIFORM>",
    ];
    prop::collection::vec(select(pieces), 0..6).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn saving_changes_nothing_but_the_value(
        (head, tail) in (filler(), filler()),
        (old, quote) in (select(vec!["1.0f", " .5 ", "2,5", "&#51;"]), select(vec!['"', '\''])),
        new in prop::num::f32::NORMAL,
        encoding in 0..ENCODINGS,
    ) {
        let file = |b: &str| {
            let uniform = format!("<Uniform a='1.50' name=\" sunDir\"\n b = {quote}{b}{quote}/>");
            encode(&format!("\n<?xml version='1.0'?><Material>{head}{uniform}{tail}</Material>\n<!-- é -->"), encoding)
        };
        let project = Project::new();
        let material = project.write(MATERIAL, file(old)).material();
        save(&material, &[("sunDir", [1.5, new, 0.0, 0.0])], false).unwrap();
        prop_assert_eq!(fs::read(project.path(MATERIAL)).unwrap(), file(&new.to_string()));
        prop_assert_eq!(project.material().value("sunDir")[1], new);
    }

    #[test]
    fn adding_a_line_changes_nothing_else(inside in filler(), encoding in 0..ENCODINGS) {
        let project = Project::new();
        let before = encode(&format!("<Material>{inside}</Material>"), encoding);
        save(&project.write(MATERIAL, &before).material(), &[SCALE], false).unwrap();
        let after = fs::read(project.path(MATERIAL)).unwrap();
        let same = before.iter().zip(&after).take_while(|(old, new)| old == new).count();
        prop_assert!(after.ends_with(&before[same..]) && after.len() - before.len() <= 2 * (NEW_LINE.len() + 10));
        prop_assert_eq!(project.material().value(SCALE.0), SCALE.1);
    }
}
