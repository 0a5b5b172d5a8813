use std::collections::BTreeSet;

use super::*;

fn test(stdin: &str) -> Scenario {
    Scenario {
        stdin: stdin.into(),
        ..Scenario::default()
    }
}

fn maker(samples: &[&str]) -> InputMaker {
    let tests = Vec::from_iter(samples.iter().map(|it| test(it)));
    InputMaker::new(&tests, &|_| true).unwrap()
}

fn text(input: &Scenario) -> String {
    String::from_utf8(input.stdin.clone()).unwrap()
}

/// Checks that there are many different inputs, and returns them.
fn made(maker: &InputMaker, reach: Reach) -> BTreeSet<String> {
    let inputs = (0..120).filter_map(|seed| maker.make(seed, reach));
    let texts = BTreeSet::from_iter(inputs.map(|it| text(&it)));
    assert!(texts.len() > 25, "{texts:?}");
    texts
}

fn numbers(text: &str) -> Vec<Vec<i64>> {
    let row = |line: &str| {
        line.split_whitespace()
            .map(|it| it.parse().unwrap())
            .collect()
    };
    text.lines().map(row).collect()
}

#[test]
fn a_count_matches_the_list_after_it() {
    for text in made(&maker(&["3\n7 1 4\n", "2\n5 5\n"]), Reach::Far) {
        let rows = numbers(&text);
        assert_eq!(rows[0][0] as usize, rows[1].len(), "{text}");
        assert!(rows[1].iter().all(|&it| it >= 1), "{text}");
    }
}

#[test]
fn a_grid_has_its_height_its_width_and_its_alphabet() {
    for text in made(
        &maker(&["2 3\n#.#\n..#\n", "3 2\n##\n.#\n..\n"]),
        Reach::Far,
    ) {
        let (head, grid) = text.split_once('\n').unwrap();
        let size = &numbers(head)[0];
        assert_eq!(grid.lines().count() as i64, size[0], "{text}");
        assert!(grid.lines().all(|it| it.len() as i64 == size[1]), "{text}");
        assert!(grid.chars().all(|it| "#.\n".contains(it)), "{text}");
    }
}

#[test]
fn queries_keep_their_forms_and_their_ranges() {
    let sample = "5 6\n9 -2 30 4 5\n2 1 5\n1 2 4 30\n2 2 3\n1 1 1 -7\n2 4 4\n1 3 5 2\n";
    for text in made(&maker(&[sample]), Reach::Near) {
        let rows = numbers(&text);
        assert_eq!(rows.len() as i64, 2 + rows[0][1], "{text}");
        for query in &rows[2..] {
            assert_eq!(query.len(), if query[0] == 1 { 4 } else { 3 }, "{text}");
            assert!(
                1 <= query[1] && query[1] <= query[2] && query[2] <= rows[0][0],
                "{text}"
            );
        }
    }
}

#[test]
fn several_cases_follow_their_count() {
    for text in made(&maker(&["3\n2\n8 1\n4\n1 9 9 3\n1\n6\n"]), Reach::Far) {
        let rows = numbers(&text);
        assert_eq!(rows.len() as i64, 1 + 2 * rows[0][0], "{text}");
        assert!(
            rows[1..]
                .chunks(2)
                .all(|it| it[0][0] as usize == it[1].len()),
            "{text}"
        );
    }
}

#[test]
fn permutations_sorted_lists_and_trees_stay_so() {
    for text in made(&maker(&["4\n2 4 1 3\n", "6\n3 1 2 6 5 4\n"]), Reach::Near) {
        let mut rows = numbers(&text);
        rows[1].sort();
        assert_eq!(rows[1], Vec::from_iter(1..=rows[0][0]), "{text}");
    }
    for text in made(&maker(&["4\n2 14 14 30\n"]), Reach::Near) {
        assert!(numbers(&text)[1].is_sorted(), "{text}");
    }
    for text in made(
        &maker(&["5\n1 2\n3 1\n3 4\n5 3\n", "3\n2 1\n2 3\n"]),
        Reach::Far,
    ) {
        let rows = numbers(&text);
        let mut reached = BTreeSet::from([1]);
        for edge in rows[1..].iter().cycle().take(rows.len().pow(2)) {
            if edge.iter().any(|node| reached.contains(node)) {
                reached.extend(edge);
            }
        }
        assert_eq!(reached, BTreeSet::from_iter(1..=rows[0][0]), "{text}");
    }
}

#[test]
fn a_terminator_stays_at_the_end() {
    for text in made(&maker(&["4 8 15 -1\n", "16 23 -1\n"]), Reach::Far) {
        assert!(
            text.ends_with(" -1\n") && text.matches('-').count() == 1,
            "{text}"
        );
    }
}

#[test]
fn times_and_decimals_keep_their_pattern() {
    for text in made(&maker(&["09:30 1.50\n", "23:05 12.25\n"]), Reach::Far) {
        let (time, price) = text.trim().split_once(' ').unwrap();
        assert!(
            time.len() == 5 && &time[..2] <= "23" && &time[2..] <= ":30",
            "{text}"
        );
        assert_eq!(price.split_once('.').unwrap().1.len(), 2, "{text}");
    }
}

#[test]
fn words_keep_the_punctuation_that_all_have() {
    for text in made(&maker(&["2A:13\n", "000B:00001\n"]), Reach::Far) {
        let parts = Vec::from_iter(text.trim().split(':'));
        assert!(parts.len() == 2 && !parts.contains(&""), "{text}");
    }
}

#[test]
fn the_reader_settles_which_number_is_the_count() {
    let is_readable = |input: &Scenario| {
        let rows = numbers(&text(input));
        rows[1].len() as i64 == rows[0][1]
    };
    let maker = InputMaker::new(&[test("3 3\n5 9 6\n")], &is_readable).unwrap();
    assert!(
        made(&maker, Reach::Far)
            .iter()
            .all(|it| is_readable(&test(it)))
    );
}

#[test]
fn numbers_in_arguments_are_made_up_too() {
    let tests = [["-n", "12", "30"], ["-n", "7", "2"]].map(|args| Scenario {
        args: args.map(str::to_owned).into(),
        ..Scenario::default()
    });
    let maker = InputMaker::new(&tests, &|_| true).unwrap();
    let inputs = (0..40).filter_map(|seed| maker.make(seed, Reach::Near));
    let all = BTreeSet::from_iter(inputs.map(|input| input.args));
    assert!(all.len() > 10 && all.iter().all(|it| it.len() == 3 && it[0] == "-n"));
    assert!(InputMaker::new(&[test("")], &|_| true).is_none());
}

#[test]
fn a_size_goes_to_lists_or_else_words_or_else_numbers() {
    let of_size = |sample| text(&maker(&[sample]).make_of_size(1, 500).unwrap());
    assert_eq!(numbers(&of_size("3\n7 1 4\n"))[1].len(), 500);
    assert_eq!(of_size("hello\n").len(), 501);
    assert!(numbers(&of_size("12\n"))[0][0] > 350);
    assert_eq!(
        of_size("push 1\npush 2\npop\ntop\npop\n").lines().count(),
        500
    );
}

#[test]
fn shrinking_keeps_counts_and_positions_right() {
    let sample = "6 4\n9 20 30 47 5 8\n1 6\n2 3\n3 5\n1 1\n";
    let covers_large = |input: &Scenario| {
        let rows = numbers(&text(input));
        assert_eq!([rows[1].len() as i64, rows.len() as i64 - 2], rows[0][..]);
        let covered = |query: &Vec<i64>| rows[1][query[0] as usize - 1..query[1] as usize].to_vec();
        Some(rows[2..].iter().flat_map(covered).any(|it| it > 40))
    };
    let shrunk = maker(&[sample]).shrink(&test(sample), covers_large);
    let rows = numbers(&text(&shrunk));
    assert!(
        rows[0][0] <= 3 && rows[0][1] <= 2 && rows[1].contains(&41),
        "{rows:?}"
    );
}

#[test]
fn shrinking_text_removes_lines_and_letters() {
    let sample = "  int x;\n\treturn  (x);\n}\n";
    let has_brackets = |input: &Scenario| Some(text(input).contains("(x"));
    let shrunk = maker(&[sample, " a\n"]).shrink(&test(sample), has_brackets);
    assert_eq!(text(&shrunk), "(x\n");
}

#[test]
fn any_samples_give_the_same_inputs_twice_and_no_panic() {
    const PIECES: [&str; 20] = [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "999999999999999999",
        "-999999999999999999",
        "1.5",
        "ab",
        "é",
        "007",
        "1:2",
        " ",
        " ",
        " ",
        " ",
        "\n",
        "\n",
        "\n",
        "\t",
    ];
    for seed in 0..100 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut sample = |_| {
            let count = rng.usize(..14);
            test(&String::from_iter(
                (0..count).map(|_| PIECES[rng.usize(..PIECES.len())]),
            ))
        };
        let tests = Vec::from_iter((0..1 + seed % 3).map(&mut sample));
        let inputs = || {
            let maker = InputMaker::new(&tests, &|it| it.stdin.len() % 2 == 0)?;
            let reaches = [Reach::Near, Reach::Far].into_iter().cycle();
            let made = (0..6)
                .zip(reaches)
                .map(|(seed, reach)| maker.make(seed, reach));
            let shrunk = maker.shrink(&tests[0], |it| Some(it.stdin.len() % 3 > 0));
            Some((Vec::from_iter(made), maker.make_of_size(0, 20), shrunk))
        };
        assert_eq!(inputs(), inputs());
    }
}

#[test]
fn an_input_is_unusual_where_it_leaves_what_all_samples_share() {
    let lists = maker(&["3 2\n7 -1 4\n", "4 1\n5 0 9 2\n", "5 4\n1 1 8 3 2\n"]);
    let points = maker(&["3\n1 1\n2 1\n1 3\n", "4\n2 2\n3 1\n1 2\n3 3\n"]);
    let primes = maker(&["3\n", "7\n", "13\n", "29\n"]);
    for (maker, input, oddity) in [
        (&lists, "3 1\n9 0 -1\n", None),
        (
            &lists,
            "3 1\n10 0 1\n",
            Some(Oddity::Larger { value: 10, most: 9 }),
        ),
        (
            &lists,
            "2 1\n1 1\n",
            Some(Oddity::Smaller { value: 2, least: 3 }),
        ),
        (&lists, "3 1\n0 1 1\n", Some(Oddity::Zero)),
        (&lists, "3 4\n1 1 1\n", Some(Oddity::Order)),
        (&points, "3\n1 2\n2 1\n1 2\n", Some(Oddity::RepeatedRow)),
        (&primes, "9\n", Some(Oddity::NotPrime(9))),
        (&primes, "31\n", None),
    ] {
        assert_eq!(maker.oddity(&test(input)), oddity, "{input}");
    }
}
