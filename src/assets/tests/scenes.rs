//! Nodes, transforms and references.

use nalgebra::{Matrix4, Point3};

use super::{Project, SCENE};

/// A scene with a terrain on line 1, and then `lines`.
fn scene(lines: &str) -> Project {
    let project = Project::with_material("<Sampler name='grassMap' map='red.png'/>");
    project.write(
        SCENE,
        format!("<Group><Terrain heightmap='h.png' material='t.material.xml'/>\n{lines}\n</Group>"),
    );
    project
}

#[track_caller]
fn assert_maps(transform: &Matrix4<f64>, from: [f64; 3], to: [f64; 3]) {
    let found = transform.transform_point(&from.into());
    assert!((found - Point3::from(to)).norm() < 1e-9, "{found}");
}

#[test]
fn scale_comes_first_then_turns_about_z_x_and_y_then_the_move() {
    // (1, 2, 3) scales to (2, 6, 12) and turns to (-6, 2, 12), (-6, -12, 2) and (2, -12, 6).
    let camera = "<Camera sx='2' sy='3' sz='4' rx='90' ry='90' rz='90' tx='10' ty='20' tz='30'/>";
    assert_maps(&scene(camera).load().camera.unwrap().transform, [1.0, 2.0, 3.0], [12.0, 8.0, 36.0]);
}

#[test]
fn a_node_inherits_from_every_ancestor_even_one_not_drawn() {
    let project =
        scene("<Group ry='90' sy='2'><Model tx='5' ty='1'><Water ty='3'><Camera/></Water></Model></Group>");
    project.assert_warning("t.scene.xml:2", "not drawn");
    assert_eq!(project.load().waters[0].level, 8.0);
    assert_maps(&project.load().camera.unwrap().transform, [0.0; 3], [0.0, 8.0, -5.0]);
}

#[test]
fn a_reference_replaces_the_attributes_of_the_root_that_it_includes() {
    let project = scene(
        "<Group tz='1'><Reference sceneGraph='parts/p.xml' tx='7'><Camera tx='1'/></Reference></Group>",
    );
    project.write("parts/p.xml", "<Terrain heightmap='h.png' tx='100' sx='2'/>").assert_clean();
    assert_maps(&project.load().terrains[1].transform, [1.0, 0.0, 0.0], [9.0, 0.0, 1.0]);
    assert_maps(&project.load().camera.unwrap().transform, [0.0; 3], [9.0, 0.0, 1.0]);
    project
        .write("parts/p.xml", "\n<Reference sceneGraph='../t.scene.xml'/>")
        .assert_error("p.xml:2", "cycle");
}

#[test]
fn references_past_a_limit_are_refused() {
    let project = scene("<Reference sceneGraph='1'/>");
    let chain = |copies| {
        for n in 1..=16 {
            let references = format!("<Reference sceneGraph='{}'/>", n + 1).repeat(copies);
            project.write(&n.to_string(), format!("<Group>{references}</Group>"));
        }
        project.write("17", "<Group/>")
    };
    chain(1).assert_error("16:1", "limit is 16");
    project.write("16", "<Group/>").assert_clean();
    let findings = chain(9).write("16", "<Group/>").findings();
    assert!(findings.len() == 1 && findings[0].message().contains("limit is 100000"), "{findings:?}");
}

#[test]
fn at_most_sixty_four_nodes_draw() {
    scene(&"<GroundCover/>\n".repeat(63)).assert_clean();
    scene(&"<GroundCover/>\n".repeat(64)).assert_error("t.scene.xml:65", "limit is 64");
}

#[test]
fn models_do_not_count_among_the_sixty_four_and_terrains_count_once() {
    let lines = "<GroundCover/>".repeat(63) + "<Terrain heightmap='h.png' tx='1'/><Model mesh='m.obj'/>";
    scene(&lines).write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").assert_clean();
}

#[test]
fn every_node_works_without_attributes() {
    let loaded = scene("<Sky/><Water/><GroundCover/><Forest/><DistanceBlur/><Camera/>").assert_clean().load();
    assert!(loaded.sky.is_some() && loaded.waters.len() == 1 && loaded.blur.is_some());
    assert!(loaded.ground_covers.len() == 1 && !loaded.forests[0].mesh.indices.is_empty());
    let terrain = &loaded.terrains[0];
    assert_eq!((terrain.mesh_quality, loaded.camera.unwrap().fov), (50.0, 45.0));
}

#[test]
fn trees_and_areas_belong_to_the_node_around_them() {
    let lines = "<Forest tx='1'><Group tx='2'><Tree tx='4'/></Group></Forest><GroundCover layer='grass'><Area sx='3'/></GroundCover>";
    let loaded = scene(lines).assert_clean().load();
    assert_maps(&loaded.forests[0].trees[0], [0.0; 3], [7.0, 0.0, 0.0]);
    assert_maps(&loaded.ground_covers[0].areas[0], [1.0; 3], [3.0, 1.0, 1.0]);
}

#[test]
fn later_cameras_are_kept_in_order_and_a_wrong_one_only_warns() {
    let loaded =
        scene("<Camera fov='10'/><Group><Camera fov='20'/></Group><Camera fov='30'/>").assert_clean().load();
    assert_eq!(loaded.camera.unwrap().fov, 10.0);
    assert_eq!(loaded.waypoints.iter().map(|camera| camera.fov).collect::<Vec<_>>(), [20.0, 30.0]);
    let project = scene("<Camera/><Camera fov='180'/>");
    project.assert_warning("t.scene.xml:2", "leaves this camera out");
    assert!(project.load().waypoints.is_empty());
}

#[test]
fn horde3ds_planes_give_the_field_of_view() {
    let camera =
        scene("<Camera nearPlane='2' topPlane='2' bottomPlane='-2'/>").assert_clean().load().camera.unwrap();
    assert!((camera.fov - 90.0).abs() < 1e-9);
}

#[test]
fn mistakes_are_reported_at_their_line() {
    for (line, words) in [
        ("<Watr/>", "did you mean `Water`?"),
        ("<Forest materal='x'/>", "did you mean `material`?"),
        ("<Sky/><Sky/>", "its first `<Sky>`"),
        ("<Tree/>", "belongs inside `<Forest>`"),
        ("<Forest><Tree sy='-1'/></Forest>", "does not mirror"),
        ("<Light/>", "not drawn"),
        ("<Area/>", "belongs inside `<GroundCover>` or `<Water>`"),
        ("<Water tx='5' tz='0' sx='1' sz='9'/>", "no `Area`, so it is endless and ignores `tx`, `sz`"),
        ("<Water rx='5'><Area/></Water>", "always level"),
        ("<Water><Area ty='1'/></Water>", "`ty` of an `Area` is ignored"),
        ("<Water/><Water ty='1'/>", "its first endless `<Water>`"),
        ("<Water ty='2'/><Water ty='1'><Area/></Water>", "covers this lake"),
    ] {
        scene(line).assert_warning("t.scene.xml:2", words);
    }
    for (line, words) in [
        ("<Group sy='0'/>", "cannot be zero"),
        ("<Group sx='1e7'><Group sx='1e7'/></Group>", "too far"),
        ("<Water ty='1,200'/>", "ambiguous"),
        ("<Forest layer='gras'/>", "did you mean `grass`?"),
        ("<Sky material='none.xml'/>", "cannot find the material"),
        ("<Terrain heightmap='none.png'/>", "cannot find the heightmap"),
        ("<Terrain heightmap='h.png' meshQuality='0'/>", "above 0"),
        ("<Camera fov='180'/>", "between 0 and 180"),
        ("<Reference/>", "needs the attribute `sceneGraph`"),
        (&format!("<Water>{}</Water>", "<Area/>".repeat(65)), "the limit is 64"),
    ] {
        scene(line).assert_error("t.scene.xml:2", words);
    }
    let refusal = scene("<Camera nearPlane='2' farPlane='1'/>").try_load().unwrap_err();
    assert!(refusal.to_string().contains("less than farPlane"));
    Project::new().write(SCENE, "<Sky/>").assert_error("t.scene.xml:1", "no `<Terrain>`");
}

#[test]
fn a_mesh_is_cut_into_triangles_and_gets_normals() {
    let project = scene("<Forest mesh='m.obj'/>");
    let square = "v 0 0 0\r\nv 0 2 0\r\nv 0 2 2\r\nv 0 0 2\r\nvt 0.5 0.25\r\nf 1/1 2/1 3/1 4/1\r\n";
    let mesh = project.write("m.obj", format!("\u{feff}{square}")).load().forests[0].clone().mesh;
    assert_eq!((mesh.indices.len(), mesh.positions[2], mesh.uvs[0]), (6, [0.0, 2.0, 2.0], [0.5, 0.75]));
    assert_eq!(mesh.normals, [[1.0, 0.0, 0.0]; 4]);
    project.write("m.obj", "v 0 0 0").assert_error("m.obj", "no faces");
    project.write("m.obj", "v 0 0 0\nf 1 2 3").assert_error("m.obj", "cannot read the mesh");
    project.write("m.obj", square.replace("2 2", "2 nan")).assert_error("m.obj", "not finite");
}
