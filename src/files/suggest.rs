//! "Did you mean" for misspelt names.

/// A name may have one typing slip for each so many of its bytes, and still be recognised.
const BYTES_FOR_EACH_SLIP: usize = 3;
/// The most slips that are forgiven in a name of any length.
const MOST_SLIPS: usize = 3;
/// A name of more bytes than this gets no suggestion, since comparing takes quadratic time.
const LONGEST_NAME: usize = 256;

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let slips = (name.len() / BYTES_FOR_EACH_SLIP).clamp(1, MOST_SLIPS);
    within(slips, name, candidates)
}

/// The nearest candidate that is at most `slips` typing slips from `name`, letter case aside. A slip adds, drops or
/// changes one letter, or swaps two neighbours. Of equally near candidates, the first wins.
pub(crate) fn within<'a>(
    slips: usize,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let name = name.to_lowercase();
    if name.len() > LONGEST_NAME {
        return None;
    }
    let mut nearest = None;
    let mut least_distance = usize::MAX;
    for candidate in candidates {
        if candidate.len().abs_diff(name.len()) > slips {
            continue;
        }
        let distance = strsim::osa_distance(&name, &candidate.to_lowercase());
        if distance <= slips && distance < least_distance {
            nearest = Some(candidate);
            least_distance = distance;
        }
    }
    nearest
}

/// A help text for an unknown `name`. It suggests the `known` name that was likely meant, or else lists them all.
pub(crate) fn hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    match closest(name, known.iter().copied()) {
        Some(likely) => format!("did you mean `{likely}`?"),
        None if known.is_empty() => "there are none to choose from here".to_owned(),
        None => format!("known here: {}", known.join(", ")),
    }
}
