//! Small choices whose best answer can be worked out by hand.

use super::*;

/// The pixels of a picture that has as many pixels as 100 slots have texels.
const PICTURE: f32 = 100.0 * SLOT_TEXELS;

fn allowance(least: f32, most: f32) -> Allowance {
    Allowance { least, usual: least, most, tolerated_blur: 0.2 }
}

/// Adds a tile of one slot's pixels, with one page of its own, and returns that page's number.
fn add(choice: &mut Choice, blur: f32, frames_in_view: f32, ancestor: Option<Remedy>) -> usize {
    let page = choice.offer_page(1.0);
    choice.add_tile(BlurredTile {
        pixels: SLOT_TEXELS,
        pixel_frames: SLOT_TEXELS * frames_in_view,
        blur,
        remedies: [Remedy { page, blur: 0.0 }].into_iter().chain(ancestor).collect(),
        may_be_shaded: frames_in_view < 2.0,
    });
    page
}

#[test]
fn the_page_that_removes_most_blur_for_longest_comes_first() {
    let mut choice = Choice::with_capacity(4);
    let pages =
        [[1.0, 3.0], [0.5, 10.0], [1.0, 4.0]].map(|[blur, frames]| add(&mut choice, blur, frames, None));
    choice.choose(&allowance(0.5, 0.5), 0.0, PICTURE);
    assert_eq!(pages.map(|page| choice.bakes(page)), [false, true, false]);
    assert!(!choice.serves_all());
}

#[test]
fn a_tile_that_is_about_to_leave_the_view_is_shaded_and_not_baked() {
    let mut choice = Choice::with_capacity(1);
    let page = add(&mut choice, 2.0, 1.0, None);
    choice.choose(&allowance(0.0, 9.0), 0.0, PICTURE);
    assert!(!choice.bakes(page) && choice.shaded_tiles().eq([0]));
}

#[test]
fn four_neighbours_share_their_parents_page_until_each_can_have_its_own() {
    for (work, bakes_parent) in [(1.0, true), (9.0, false)] {
        let mut choice = Choice::with_capacity(4);
        let parent = choice.offer_page(1.0);
        let own = [(); 4].map(|()| add(&mut choice, 3.0, 5.0, Some(Remedy { page: parent, blur: 1.0 })));
        choice.choose(&allowance(work, work), 0.0, PICTURE);
        assert_eq!(choice.bakes(parent), bakes_parent);
        assert_eq!(own.map(|page| choice.bakes(page)), [!bakes_parent; 4]);
    }
}

#[test]
fn a_blurred_picture_is_sharpened_as_far_as_is_tolerated() {
    // Each tile adds a hundredth of a mipmap to the mean, and 20 of them are tolerated.
    let mut choice = Choice::with_capacity(40);
    let pages: Vec<_> = (0..40).map(|_| add(&mut choice, 1.0, 3.0, None)).collect();
    let generous = Allowance { least: 0.0, usual: 99.0, most: 99.0, tolerated_blur: 0.205 };
    assert!(choice.choose(&generous, 0.0, PICTURE));
    assert_eq!(pages.into_iter().filter(|&page| choice.bakes(page)).count(), 20);
}

#[test]
fn a_patch_is_mended_in_a_picture_that_is_sharp_on_the_whole() {
    let mut choice = Choice::with_capacity(2);
    let slightly_soft = add(&mut choice, 1.0, 3.5, None);
    let patch = add(&mut choice, 1.5, 2.0, None);
    choice.choose(&allowance(0.0, 9.0), 0.0, PICTURE);
    assert!(choice.bakes(patch) && !choice.bakes(slightly_soft));
}
