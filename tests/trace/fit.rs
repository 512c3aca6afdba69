//! The fit, against its definitions over every slot.

use crate::{assert_close, log_of, uniform};

#[test]
fn the_statistics_are_those_of_the_whole_series() {
    let mut draw = uniform(3);
    for round in 0..300 {
        let busy = [0.1, 0.5, 0.95][round % 3];
        let mut series: Vec<f64> = (0..3 + round % 40)
            .map(|_| f64::from(draw() < busy) * (1.0 + draw()))
            .collect();
        series[1] = 2.5;
        let (fit, n) = (log_of(&series).fit(), series.len() as f64);

        let mean = series.iter().sum::<f64>() / n;
        let lagged: f64 = series
            .windows(2)
            .map(|pair| (pair[0] - mean) * (pair[1] - mean))
            .sum();
        let correlation = lagged / series.iter().map(|x| (x - mean).powi(2)).sum::<f64>();
        assert!(
            (fit.correlation.unwrap() - correlation).abs() < 1e-12,
            "{series:?}"
        );

        let after = |was_busy: bool| {
            let pairs: Vec<_> = series
                .windows(2)
                .filter(|pair| (pair[0] > 0.0) == was_busy)
                .collect();
            let busy = pairs.iter().filter(|pair| pair[1] > 0.0).count();
            (!pairs.is_empty()).then(|| busy as f64 / pairs.len() as f64)
        };
        assert_eq!(
            (fit.busy_after_busy, fit.busy_after_empty),
            (after(true), after(false)),
            "{series:?}"
        );

        series.retain(|demand| *demand > 0.0);
        let count = series.len() as f64;
        let mean = series.iter().sum::<f64>() / count;
        let deviation = (series.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt();
        assert_eq!(fit.arrival_probability, count / n);
        assert_close(fit.mean_demand, mean, 1e-14);
        assert_close(fit.variation, deviation / mean, 1e-12);
    }
}

#[test]
fn a_few_sizes_are_kept_as_they_are_and_many_keep_their_mean() {
    assert_eq!(
        log_of(&[3.0, 1.0, 0.0, 3.0, 3.0]).fit().sizes,
        [(1.0, 0.25), (3.0, 0.75)]
    );
    let mut draw = uniform(4);
    let fit = log_of(&(0..5000).map(|_| (9.0 * draw()).exp()).collect::<Vec<_>>()).fit();
    assert_eq!(fit.sizes.len(), 64);
    assert_close(
        fit.sizes.iter().map(|(size, share)| size * share).sum(),
        fit.mean_demand,
        1e-12,
    );
}

#[test]
fn the_words_follow_the_log() {
    let mut draw = uniform(5);
    let independent: Vec<f64> = (0..2000).map(|_| f64::from(draw() < 0.4)).collect();
    for (series, words) in [
        (independent, ["No dependence", "All demands are equal"]),
        (
            [1.0, 1.1, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0].repeat(50),
            ["in bursts", "vary little"],
        ),
        (
            [1.0, 0.0, 3.0, 0.0].repeat(50),
            ["spaced out", "a good deal"],
        ),
        (
            [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 90.0, 90.0].repeat(50),
            ["go together", "very widely"],
        ),
        ([1.0, 2.0].repeat(50), ["against each other", "for 2 sizes"]),
        (vec![1.0, 0.0, 1.0], ["too few", "equal"]),
    ] {
        let said = log_of(&series).fit().assessment.join(" ");
        assert!(words.iter().all(|word| said.contains(word)), "{said}");
    }
}
