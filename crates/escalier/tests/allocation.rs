//! Under `ulimit -v` a computation fails with an error, though this program has Rust's own allocator, which aborts.
#![cfg(target_os = "linux")]

use std::env;
use std::process::Command;
use std::time::{Duration, Instant};

use escalier::{ErrorKind, Family, Field, Options, Order, Ring};

const NAME: &str = "a_refused_allocation_is_an_error";
const CASE: &str = "ESCALIER_TEST_CASE";

/// Each would fill far more than its limit.
fn compute(case: &str) -> escalier::Result<()> {
    let ideal = |family: Family, n, field, order| {
        let deadline = Instant::now() + Duration::from_secs(100);
        let ring = Ring::numbered(n, field)?.with_order(order)?;
        Ok::<_, escalier::Error>(family.ideal(&ring)?.with_options(Options::new().deadline(deadline)))
    };
    let small = Field::Prime(32003);
    match case {
        "sparse" => ideal(Family::Reimer, 10, small, Order::Grevlex)?.groebner_basis().map(drop),
        "rational" => ideal(Family::Cyclic, 12, Field::Rationals, Order::Grevlex)?.groebner_basis().map(drop),
        "quotient" => {
            Ring::numbered(2, small)?.ideal("x1^250 + (x1+x2+1)^104, x2^250 + (x1-x2+2)^104")?.solutions(0).map(drop)
        }
        _ => ideal(Family::Cyclic, 9, small, Order::Lex)?.syzygies().map(drop),
    }
}

#[test]
fn a_refused_allocation_is_an_error() {
    if let Ok(case) = env::var(CASE) {
        return assert_eq!(compute(&case).unwrap_err().kind(), ErrorKind::Memory);
    }
    for (case, kibibytes) in [("sparse", 50_000), ("rational", 55_000), ("quotient", 80_000), ("module", 45_000)] {
        let mut command = Command::new("sh");
        command.args(["-c", &format!(r#"ulimit -v {kibibytes}; exec "$@""#), "sh"]).arg(env::current_exe().unwrap());
        let output =
            command.args([NAME, "--test-threads=1"]).env(CASE, case).env("MALLOC_ARENA_MAX", "1").output().unwrap();
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
            "{case}: {output:?}"
        );
    }
}
