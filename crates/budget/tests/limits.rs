//! Effort limits and turn-taking.

use std::sync::Mutex;

use oscsat_budget::{Budget, Share, Signal, Stop, Turns};

fn spin(budget: &Budget) -> Result<(), Stop> {
    loop {
        budget.spend(1)?;
    }
}

#[test]
fn an_inner_allowance_cannot_outlast_the_outer_one() {
    let budget = Budget::unlimited();
    assert_eq!(budget.within(1000, || budget.within(10, || spin(&budget))), Ok(Some(None)));
    assert_eq!(budget.within(10, || budget.within(1000, || spin(&budget))), Ok(None));
    assert!(budget.spent() < 100);
}

#[test]
fn a_signal_reaches_its_children_and_not_its_parent() {
    let parent = Signal::default();
    let [first, second] = [(); 2].map(|()| parent.child(None, None));
    first.raise(Stop::Memory);
    assert_eq!(parent.check(), Ok(()));
    parent.raise(Stop::Interrupted);
    assert_eq!(first.check(), Err(Stop::Memory));
    assert_eq!(spin(&Budget::new(second)), Err(Stop::Interrupted));
}

/// Which of two engines, with shares 1 and 3, did each piece of work.
fn schedule() -> Vec<usize> {
    let log = Mutex::new(Vec::new());
    std::thread::scope(|scope| {
        for (engine, seat) in Turns::seats(1, &[1, 3].map(Share::steady)).into_iter().enumerate() {
            let log = &log;
            scope.spawn(move || {
                let budget = Budget::seated(Signal::default(), seat);
                while log.lock().unwrap().len() < 4000 {
                    log.lock().unwrap().push(engine);
                    budget.spend(50_000).unwrap();
                }
            });
        }
    });
    log.into_inner().unwrap()
}

#[test]
fn one_job_is_shared_out_by_ticks() {
    let first = schedule();
    assert_eq!(first, schedule());
    let favoured: usize = first.iter().sum();
    assert!((2800..3200).contains(&favoured), "{favoured}");
}
