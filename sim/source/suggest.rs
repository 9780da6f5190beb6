//! Finds the name that a misspelt one was meant to be.

/// Longer names are not typed by hand, and comparing them is slow.
const LONGEST_NAME: usize = 80;

/// The candidate nearest to `name`: a slip of a key or two, another case, or a longer form.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let wanted = name.to_lowercase();
    let slips_allowed = (wanted.len() / 3).max(1);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let extra = candidate.len().abs_diff(wanted.len());
        let slips = (extra <= slips_allowed).then(|| strsim::osa_distance(&wanted, &candidate));
        let shorter = wanted.len().min(candidate.len());
        let extends = candidate.starts_with(&wanted) || wanted.starts_with(&candidate);
        match slips {
            Some(slips) if slips <= slips_allowed && slips < wanted.len() => Some((slips, extra)),
            _ if extends && shorter >= 3 => Some((slips_allowed + 1, extra)),
            _ => None,
        }
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len() <= LONGEST_NAME)
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_slips_and_longer_forms_only() {
        let names = ["numchunks", "chunksz", "loop", "top"];
        assert_eq!(nearest("num", names), Some("numchunks"));
        assert_eq!(nearest("lopo", names), Some("loop"));
        assert_eq!(nearest("LOOP", names), Some("loop"));
        assert_eq!(nearest("next", names), None);
    }
}
