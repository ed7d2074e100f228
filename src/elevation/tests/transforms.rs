//! Points from one coordinate system to another. The expected values are those of `gdaltransform` 3.6.

use crate::elevation::geo::{Definition, Doubt, GeoKey, GeoValue, Plane, System, Transform, parse_system};

const BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",
    SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
    PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
    PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],
    UNIT["Meter",1.0]]"#;
const LONG_ISLAND_FEET: &str = r#"PROJCS["Long_Island",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",
    SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
    PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",984250.0],PARAMETER["False_Northing",0.0],
    PARAMETER["Central_Meridian",-74.0],PARAMETER["Standard_Parallel_1",41.0333333333333],
    PARAMETER["Standard_Parallel_2",40.6666666666667],PARAMETER["Latitude_Of_Origin",40.1666666666667],
    UNIT["US survey foot",0.304800609601219]]"#;

fn system(text: &str) -> System {
    parse_system(text).unwrap()
}

/// Checks a transform to within one unit of the target.
#[track_caller]
fn assert_transforms(source: &System, target: &System, point: [f64; 2], wanted: [f64; 2]) {
    let transform = Transform::between(source, target);
    let [x, y] = transform.apply(point, 0.0);
    assert!((x - wanted[0]).hypot(y - wanted[1]) < 1.0, "{x}, {y}");
    assert_eq!(transform.doubt, None);
}

#[test]
fn systems_are_known_by_code_by_text_and_by_projs_words() {
    let degrees = system("EPSG:4326");
    for (target, point, wanted) in [
        ("EPSG:32632", [8.5, 46.5], [461_634.08, 5_149_724.79]),
        ("+proj=utm +zone=32 +datum=WGS84", [8.5, 46.5], [461_634.08, 5_149_724.79]),
        ("EPSG:2056", [8.5, 46.5], [2_681_473.38, 1_150_404.76]),
        ("EPSG:28992", [5.0, 52.0], [128_410.09, 445_806.51]),
        ("EPSG:27700", [-3.0, 54.5], [335_335.47, 512_091.08]),
        (BRITISH_GRID, [-3.0, 54.5], [335_335.47, 512_091.08]),
        ("EPSG:2263", [-74.0, 40.7], [984_250.0, 194_305.34]),
        (LONG_ISLAND_FEET, [-74.0, 40.7], [984_250.0, 194_305.34]),
    ] {
        assert_transforms(&degrees, &system(target), point, wanted);
    }
    let web = system("EPSG:3857");
    assert_transforms(&system("EPSG:32632"), &web, [460_000.0, 5_150_000.0], [943_842.48, 5_861_224.98]);
}

#[test]
fn a_geotiff_may_define_its_projection_by_keys() {
    let code = |id, code| GeoKey { id, value: GeoValue::Code(code) };
    let real = |id, number| GeoKey { id, value: GeoValue::Reals(vec![number]) };
    let keys = vec![
        code(2048, 4269),
        code(3075, 11),
        real(3078, 29.5),
        real(3079, 45.5),
        real(3080, -96.0),
        real(3081, 23.0),
    ];
    let plane = Plane::Projected(1.0, Default::default());
    let albers = System { definition: Some(Definition::Keys(keys)), ..System::of(plane) };
    assert_transforms(&system("EPSG:4326"), &albers, [-105.0, 40.0], [-760_465.75, 1_923_013.98]);
}

#[test]
fn what_is_not_known_is_doubted_and_longitudes_wrap() {
    let degrees = system("EPSG:4326");
    let doubt = |target: &System| Transform::between(&degrees, target).doubt;
    assert_eq!(doubt(&System::default()), Some(Doubt::UnnamedTarget));
    assert_eq!(doubt(&system(&BRITISH_GRID.replace("OSGB", "Other"))), Some(Doubt::UnknownDatum));
    assert_eq!(doubt(&system(r#"LOCAL_CS["Site",UNIT["metre",1]]"#)), Some(Doubt::UnknownSystem));
    assert_eq!(Transform::between(&degrees, &degrees).apply([-170.0, 5.0], 180.0), [190.0, 5.0]);
}
