//! One table in every form of file.

use std::io::Write;

use deferlab::check::{Between, Table, TableOptions, grade};
use deferlab::trace::DecimalMark;
use rust_xlsxwriter::Workbook;

use crate::{graded, options, problem};

#[track_caller]
fn assert_is_the_table(file: &[u8], read: &TableOptions) {
    let (paper, shown) = (problem("0.5", "2", "1"), String::from_utf8_lossy(file));
    let table = Table::read(file, read).unwrap_or_else(|error| panic!("{shown}: {error}"));
    let found = grade(&paper, &table, &options(Between::Step))
        .unwrap_or_else(|error| panic!("{shown}: {error}"));
    let truth = graded(&paper, &[0.0, 0.5, 2.0], &[0.75, 1.125, 1.5], Between::Step);
    assert_eq!(
        (table.rows(), found.average_cost, found.bellman_residual),
        (3, truth.average_cost, truth.bellman_residual),
        "{shown}"
    );
}

#[test]
fn text_and_json_are_read_as_programs_write_them() {
    let files = [
        "pending,deferred\n0,0.75\n0.5,1.125\n2,1.5\n",
        "\u{feff}U;X\r\n1,5;2\r\n0,75;0\r\n\r\n1,125;0,5\r\n",
        "Grid of 3 states, 200 sweeps\n\nState (kWh)\tvalue\tAction (kWh)\n0\t9\t0.75\n0.5\t9\t1.125\n2\t9\t1.5",
        "```\nx,u\n-,kWh\n0,0.75\n0.5,1.125\n2,1.5\n```\n",
        ",x,u\n0,0.0,0.75\n1,0.5,1.125\n2,2.0,1.5\n",
        ",0,1\n0,0.0,0.75\n1,0.5,1.125\n2,2.0,1.5\n",
        "x,u\n0,\"0,75\"\n\"0,5\",\"1,125\"\n2,\"1,5\"\n",
        "x|u\n0|3/4\n1/2|9/8\n2|3/2\n",
        "0,0.75\n0.5,1.125\n2,1.5\n",
        "0, 0.75\n0.5, 1.125\n2, 1.5\n",
        "0;0,75\n0,5;1,125\n2;1,5\n",
        "0.000000e+00 7.500000e-01\n5.000000e-01 1.125000e+00\n2.000000e+00 1.500000e+00\n",
        "   0.0000000e+00   7.5000000e-01\n   5.0000000e-01   1.1250000e+00\n   2.0000000e+00   1.5000000e+00\n",
        "# u x\n0.75 0\n1.125 0.5\n1.5 2\n# done\n",
        "# x,u\n0,0.75\n0.5,1.125\n2,1.5\n",
        "# made with 3 states and 200 sweeps\n0 0.75\n0.5 1.125\n2 1.5\n",
        "\"x\" \"u\"\n\"1\" 0 0.75\n\"2\" 0.5 1.125\n\"3\" 2 1.5\n",
        r#"[{"x":0,"u":0.75},{"u":"1.125","x":0.5},{"x":2,"u":1.5}]"#,
        "{\"x\":0,\"u\":0.75}\n{\"x\":0.5,\"u\":1.125}\n{\"x\":2,\"u\":1.5}\n",
        r#"{"runs":[{"seed":1}],"policy":[{"x":0,"u":0.75},{"x":0.5,"u":1.125},{"x":2,"u":1.5}]}"#,
        "[[0,0.75],[0.5,1.125],[2,1.5]]",
        r#"{"columns":["u","x"],"index":[0,1,2],"data":[[0.75,0],[1.125,0.5],[1.5,2]]}"#,
        r#"{"x": [0, 0.5, 2], "u": [0.75, 1.125, 1.5], "p": 0.5, "history": [4, 3, 2, 1]}"#,
        r#"{"x":{"0":0,"1":0.5,"2":2},"u":{"0":0.75,"1":1.125,"2":1.5}}"#,
    ];
    for file in files {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(file.as_bytes()).unwrap();
        let wide = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [file.into(), packed.finish().unwrap(), wide] {
            assert_is_the_table(&bytes, &TableOptions::default());
        }
    }
}

#[test]
fn the_sheet_with_the_policy_is_found_and_columns_can_be_named() {
    let mut book = Workbook::new();
    book.add_worksheet()
        .write_row(0, 0, ["Notes", "none"])
        .unwrap();
    let sheet = book.add_worksheet();
    sheet
        .write(0, 0, "A policy")
        .unwrap()
        .write_row(2, 1, ["x", "u"])
        .unwrap();
    sheet
        .write_row_matrix(3, 1, [[0.0, 0.75], [0.5, 1.125], [2.0, 1.5]])
        .unwrap();
    assert_is_the_table(&book.save_to_buffer().unwrap(), &TableOptions::default());

    let mut read = TableOptions::default();
    (read.pending, read.deferred) = (Some("Left over".into()), Some("1".into()));
    assert_is_the_table(b"a,left over,u\n0.75,0,0\n1.125,0.5,0\n1.5,2,0\n", &read);
    read.pending = Some("3".into());
    assert_is_the_table(b"0.75 9 0\n1.125 9 0.5\n1.5 9 2\n", &read);
}

#[test]
fn a_list_of_recent_demands_is_read_in_any_notation() {
    let longer = problem("0.5", "2", "1")
        .with_deadline(deferlab::Deadline::Slots(4))
        .unwrap();
    let cost = |row: fn(f64, f64, f64, &[f64]) -> String, header: &str| {
        let mut file = header.to_owned();
        for one in deferlab::check::situations(&longer).unwrap() {
            for x in [0.0, one.most_pending.unwrap()] {
                file += &row(
                    x,
                    one.demand / 4.0 + x.min(one.recent[1]) / 8.0,
                    one.demand,
                    &one.recent,
                );
            }
        }
        let table = Table::read(file.as_bytes(), &TableOptions::default()).unwrap();
        let mut options = options(Between::Linear);
        options.tolerance = 1e-3;
        grade(&longer, &table, &options).unwrap().average_cost
    };
    let plain = cost(
        |x, u, size, last| format!("{x},{u},{size},{} {}\n", last[0], last[1]),
        "x,u,demand,recent\n",
    );
    assert_eq!(
        plain,
        cost(
            |x, u, size, last| format!("{x},{u},{size},\"(2, {}, {})\"\n", last[0], last[1]),
            "x,u,demand,recent\n"
        )
    );
    assert_eq!(
        plain,
        cost(
            |x, u, size, last| format!(
                "{{\"x\":{x},\"u\":{u},\"demand\":{size},\"recent\":{last:?}}}\n"
            ),
            ""
        )
    );
}

#[test]
fn an_error_names_the_row_as_it_stands_in_the_file() {
    let cases: [(&str, &[&str]); 13] = [
        ("x,u\n0,0\n#DIV/0!,1\n2,1\n", &["row 3", "#DIV/0!"]),
        ("A title\n\nx,u\n0,0\n\n1,2.5\n2,1\n", &["row 6", "2.5"]),
        ("x,u\n0,0\n1,nan\n2,1\n", &["row 3", "'nan'"]),
        ("0,nan\n1,1\n2,1\n", &["row 1", "'nan'"]),
        ("x,u\n0,0\n1,\n2,1\n", &["row 3", "empty"]),
        ("x,u\n0,0,5\n2,1\n", &["row 2", "decimal commas"]),
        ("x;u\n0;0,5\n2;1.5\n", &["row 3", "row 2", "decimal mark"]),
        ("x;u\n0;1,125\n2;1\n", &["row 2", "--decimal"]),
        ("a,b\n0,0\n2,1\n", &["--pending", "'a', 'b'"]),
        ("0,0,0\n2,1,1\n", &["3 columns", "--pending"]),
        ("x,u\n", &["no rows"]),
        ("", &["empty"]),
        (r#"{"x": [0, 1, 2], "u": [0, 1]}"#, &["row 3", "empty"]),
    ];
    for (file, words) in cases {
        let table = Table::read(file.as_bytes(), &TableOptions::default());
        let outcome = table
            .and_then(|table| grade(&problem("0.5", "2", "1"), &table, &options(Between::Step)));
        let message = outcome.map(drop).unwrap_err().to_string();
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{file}: {message}"
        );
    }
    let mut read = TableOptions::default();
    read.decimal = Some(DecimalMark::Comma);
    assert!(Table::read(&b"x;u\n0;1,125\n2;1\n"[..], &read).is_ok());
}
