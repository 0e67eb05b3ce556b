//! What is done at the memory limit changes no result. The limit is on the process, so this test has one to itself.
#![cfg(target_os = "linux")]

use std::sync::{Arc, Mutex};
use std::time::Duration;

use escalier::{Family, Field, Monitor, Options, Progress, Ring};

const LIMIT: usize = 64 << 20;

#[derive(Default)]
struct Pressure {
    ballast: Vec<u8>,
    /// Whether there has been no ballast since the last round.
    is_rested: bool,
    has_lifted: bool,
    times: usize,
    measures: Vec<String>,
}

impl Pressure {
    /// Fills the memory in some large matrices and in the lift, until the engine has answered.
    fn hear(&mut self, progress: &Progress) {
        match progress {
            Progress::Round { .. } => self.is_rested = true,
            Progress::Matrix { rows: 200.., .. } if self.is_rested && self.times < 4 => self.fill(),
            Progress::Lift { lifted, total, .. } if lifted < total && !self.has_lifted => {
                self.has_lifted = true;
                self.fill();
            }
            Progress::Economy { measure, .. } => {
                self.ballast = Vec::new();
                self.measures.push(measure.clone());
            }
            _ => {}
        }
    }

    fn fill(&mut self) {
        (self.ballast, self.is_rested, self.times) = (vec![1; LIMIT], false, self.times + 1);
        // The engine looks at its memory at least this often.
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn fewer_pairs_and_single_primes_give_the_same_basis() {
    for (field, measure) in [(Field::Prime(32003), "pairs at a time"), (Field::Rationals, "one prime at a time")] {
        let ideal = || Family::Katsura.ideal(&Ring::numbered(8, field).unwrap()).unwrap();
        let pressure = Arc::new(Mutex::new(Pressure::default()));
        let heard = pressure.clone();
        let monitor = Monitor::new(move |progress| heard.lock().unwrap().hear(progress));
        let options = Options::new().max_memory(LIMIT as u64).threads(1).monitor(&monitor);
        assert_eq!(ideal().with_options(options).groebner_basis(), ideal().groebner_basis());
        let measures = &pressure.lock().unwrap().measures;
        assert!(measures.iter().any(|taken| taken.contains(measure)), "{measures:?}");
    }
}
