//! The governor on simulated machines.

use super::super::levels::tests::window;
use super::*;

const BUDGET: f64 = 1.0 / 30.0;
const SIZE: [u32; 2] = [1280, 720];

/// Runs ten minutes on a 60 Hz monitor, with frame times that vary by a tenth either way about
/// `work(level, seconds)`. Returns the time of each change, and the last level.
fn simulate_in(size: [u32; 2], work: impl Fn(Level, f64) -> FrameCost) -> (Vec<f64>, Level) {
    let mut governor = Governor::new(30.0, window(size));
    let mut changes = Vec::new();
    let mut now = 0.0;
    let mut frame = 0.0_f64;
    while now < 600.0 {
        let before = governor.level();
        let FrameCost { cpu, gpu } = work(before, now);
        // Multiples of the golden ratio spread evenly between 0 and 1.
        let noise = 0.9 + 0.2 * (frame * 0.618_034).fract();
        let cost = FrameCost { cpu: cpu * noise, gpu: gpu * noise };
        let interval = cost.seconds().max(1.0 / 60.0);
        governor.record(cost, interval);
        now += interval;
        frame += 1.0;
        if governor.level() != before {
            changes.push(now);
        }
    }
    (changes, governor.level())
}

/// Like `simulate_in`, in a window of `SIZE` on a machine where only the GPU takes time.
fn simulate(work: impl Fn(Level, f64) -> f64) -> (Vec<f64>, Level) {
    simulate_in(SIZE, |level, now| FrameCost { cpu: 0.0, gpu: work(level, now) })
}

#[test]
fn a_slow_processor_costs_quality_and_no_pixels() {
    // The GPU is idle, or its timer takes in the wait for the processor.
    for gpu_share in [0.05, 1.0] {
        for medium_ms in 40..200 {
            let (changes, last) = simulate_in(SIZE, |level, _| {
                let cpu = f64::from(medium_ms) / 1000.0 * level.cpu_cost();
                FrameCost { cpu, gpu: cpu * gpu_share }
            });
            assert_eq!(changes.len(), 1, "{medium_ms} ms");
            assert_eq!(last.quality, Quality::Low, "{medium_ms} ms");
            assert_eq!(last.scale, 1.0, "{medium_ms} ms");
        }
    }
}

#[test]
fn every_machine_soon_settles_within_the_budget() {
    // The real costs fall more slowly than the guesses, as guessed, or much faster.
    for power in [0.5, 1.0, 2.5] {
        for medium_ms in 2..200 {
            let work = |level: Level| f64::from(medium_ms) / 1000.0 * level.cost.powf(power);
            let (changes, last) = simulate(|level, _| work(level));
            let case = format!("{medium_ms} ms, power {power}: {changes:?}");
            assert!(work(last) <= BUDGET * 1.15 || Some(&last) == window(SIZE).levels().last(), "{case}");
            // A machine right on a limit may at any time take a last step down, or try one up and take it back.
            let late = changes.iter().filter(|&&time| time >= 30.0).count();
            let is_on_a_limit = work(last) > BUDGET * 0.55;
            assert!(changes.len() <= 7 && late <= if is_on_a_limit { 2 } else { 0 }, "{case}");
        }
    }
}

#[test]
fn a_gpu_keeps_up_and_is_kept_as_busy_in_a_window_of_twice_the_side() {
    for medium_ms in 10..140 {
        let [small, large] = [SIZE, SIZE.map(|side| side * 2)].map(|size| {
            let cost = |level: Level| f64::from(medium_ms) / 1000.0 * level.cost;
            let (_, last) = simulate_in(size, |level, _| FrameCost { cpu: 0.0, gpu: cost(level) });
            assert!(cost(last) <= BUDGET * 1.15, "{medium_ms} ms in {size:?}");
            last.cost
        });
        assert!(large >= small * 0.7, "{medium_ms} ms: {large} against {small}");
    }
}

#[test]
fn a_large_window_comes_back_to_medium_without_filling_itself_at_low() {
    let (changes, last) = simulate_in([2560, 1440], |level, now| {
        assert!(!level.is_wasteful());
        FrameCost { cpu: 0.0, gpu: level.cost * if now < 60.0 { 0.1 } else { 0.007 } }
    });
    assert_eq!(last.quality, Quality::Medium, "{changes:?}");
    assert_eq!(last.scale, 1.0, "{changes:?}");
}

#[test]
fn a_resized_window_keeps_a_reduced_pictures_pixels_and_a_lack_of_memory_lowers_the_quality() {
    let mut governor = Governor::new(30.0, window(SIZE));
    governor.fit(window([2560, 1440]));
    assert_eq!(governor.level().scale, 1.0);
    governor.fit(window(SIZE));
    for _ in 0..12 {
        governor.record(FrameCost { cpu: 0.0, gpu: BUDGET * 1.5 }, 0.1);
    }
    let scale = governor.level().scale;
    governor.fit(window([2560, 1440]));
    assert!(scale < 1.0 && governor.level().scale == scale / 2.0);
    governor.fit(Capacity { best_quality: Quality::Low, ..window(SIZE) });
    for _ in 0..1000 {
        governor.record(FrameCost::default(), 0.1);
    }
    assert_eq!(governor.level().quality, Quality::Low);
}

#[test]
fn a_machine_that_just_keeps_up_is_left_alone() {
    let (changes, _) = simulate(|level, _| BUDGET * level.cost);
    assert!(changes.is_empty(), "{changes:?}");
}

#[test]
fn single_hitches_change_nothing() {
    let (changes, _) = simulate(|level, now| if now % 2.0 < 0.03 { 0.4 } else { 0.025 * level.cost });
    assert!(changes.is_empty(), "{changes:?}");
}

#[test]
fn quality_comes_back_when_the_load_passes() {
    let (changes, last) = simulate(|level, now| level.cost * if now < 60.0 { 0.1 } else { 0.005 });
    assert!(changes[0] < 2.0, "{changes:?}");
    assert_eq!(last.quality, Quality::High);
}

#[test]
fn looking_to_and_fro_does_not_make_it_flicker() {
    for period in [2.0, 8.0, 16.0, 30.0] {
        let work =
            |level: Level, now: f64| level.cost * if now % period < period / 2.0 { 0.06 } else { 0.015 };
        let (changes, _) = simulate(work);
        assert!(changes.iter().all(|&time| time < 100.0), "every {period} s: {changes:?}");
    }
}

/// What the governor has chosen, from some time on.
#[derive(Debug, Clone, Copy)]
struct Choice {
    since: f64,
    level: Level,
    has_fxaa: bool,
}

/// Like `simulate_in`, where the governor may use FXAA, which adds `fxaa_share` to the GPU's time. Returns every choice.
fn simulate_fxaa(fxaa_share: f64, work: impl Fn(Level, f64) -> FrameCost) -> Vec<Choice> {
    let mut governor = Governor::new(30.0, window(SIZE));
    governor.allow_fxaa(true);
    let mut choices = vec![Choice { since: 0.0, level: governor.level(), has_fxaa: false }];
    let mut now = 0.0;
    let mut frame = 0.0_f64;
    while now < 600.0 {
        let before = choices[choices.len() - 1];
        let FrameCost { cpu, gpu } = work(before.level, now);
        let noise = 0.9 + 0.2 * (frame * 0.618_034).fract();
        let slowdown = if before.has_fxaa { 1.0 + fxaa_share } else { 1.0 };
        let cost = FrameCost { cpu: cpu * noise, gpu: gpu * slowdown * noise };
        let interval = cost.seconds().max(1.0 / 60.0);
        governor.record(cost, interval);
        now += interval;
        frame += 1.0;
        if governor.level() != before.level || governor.has_fxaa() != before.has_fxaa {
            choices.push(Choice { since: now, level: governor.level(), has_fxaa: governor.has_fxaa() });
        }
    }
    choices
}

/// The cost at `level` on a GPU that `medium` keeps busy for this share of the budget.
fn gpu_load(level: Level, share: f64) -> FrameCost {
    FrameCost { cpu: 0.0, gpu: BUDGET * share * level.cost }
}

#[test]
fn fxaa_comes_on_with_time_to_spare_but_not_on_a_busy_gpu_or_at_high() {
    for (share, quality, has_fxaa) in
        [(0.1, Quality::High, false), (0.6, Quality::Medium, true), (0.95, Quality::Medium, false)]
    {
        let choices = simulate_fxaa(0.1, |level, _| gpu_load(level, share));
        let last = choices[choices.len() - 1];
        assert!(choices.len() <= 2 && last.since < 5.0, "{choices:?}");
        assert_eq!((last.level.quality, last.has_fxaa), (quality, has_fxaa), "{choices:?}");
    }
}

#[test]
fn an_idle_gpu_gets_fxaa_though_the_processor_needs_low() {
    let work = |level: Level, _| FrameCost { cpu: BUDGET * 1.5 * level.cpu_cost(), gpu: BUDGET * 0.2 };
    let last = simulate_fxaa(0.1, work).pop().unwrap();
    assert!(last.level.quality == Quality::Low && last.has_fxaa, "{last:?}");
}

#[test]
fn fxaa_goes_off_before_anything_else_is_lowered() {
    for (later_share, is_enough) in [(1.0, true), (2.0, false)] {
        let choices =
            simulate_fxaa(0.2, |level, now| gpu_load(level, if now < 60.0 { 0.6 } else { later_share }));
        let [start, on, off, rest @ ..] = &choices[..] else { panic!("{choices:?}") };
        assert!(on.has_fxaa && !off.has_fxaa && off.level == start.level, "{choices:?}");
        assert!((60.0..62.0).contains(&off.since), "{choices:?}");
        assert_eq!(rest.is_empty(), is_enough, "{choices:?}");
    }
}

#[test]
fn fxaa_is_tried_only_once_however_dear_it_proves() {
    for fxaa_share in [0.02, 0.1, 0.3, 1.0] {
        for percent in 35..150 {
            let choices = simulate_fxaa(fxaa_share, |level, _| gpu_load(level, f64::from(percent) / 100.0));
            let tries = choices.iter().filter(|choice| choice.has_fxaa).count();
            assert!(tries <= 1, "{percent}%, and {fxaa_share} more: {choices:?}");
        }
    }
}

#[test]
fn looking_to_and_fro_does_not_make_fxaa_flicker() {
    for period in [2.0, 8.0, 16.0, 30.0] {
        let work = |level, now: f64| gpu_load(level, if now % period < period / 2.0 { 1.0 } else { 0.6 });
        let choices = simulate_fxaa(0.2, work);
        assert!(choices.iter().all(|choice| choice.since < 100.0), "every {period} s: {choices:?}");
    }
}
