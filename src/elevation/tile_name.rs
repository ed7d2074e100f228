//! Places the tiles that have no coordinates.

/// Where a tile starts, in samples, by a name such as `land_x0_y1`, as World Machine, Gaea and Unreal number tiles.
/// Tiles with sides of 2^n + 1 share their edges.
pub(crate) fn tile_corner(name: &str, samples: [usize; 2]) -> Option<[f64; 2]> {
    let name = name.to_lowercase();
    let along = |letter: char, side: usize| {
        let mut words = name.rsplit(|own: char| !own.is_alphanumeric());
        let index: u16 = words.find_map(|word| word.strip_prefix(letter)?.parse().ok())?;
        let shares_edge = side > 2 && (side - 1).is_power_of_two();
        Some(f64::from(index) * (side - usize::from(shares_edge)) as f64)
    };
    Some([along('x', samples[0])?, along('y', samples[1])?])
}
