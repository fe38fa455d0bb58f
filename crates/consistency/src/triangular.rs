//! The block triangular form of a square system (Dulmage and Mendelsohn 1958).

use infimum_expr::Stop;

/// Equations, and as many variables that they determine once the earlier stages are solved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// In increasing order.
    pub variables: Vec<usize>,
    /// In increasing order.
    pub equations: Vec<usize>,
}

/// The smallest stages, in an order in which no equation has a variable of a later stage.
///
/// `rows` lists the variables of each equation. `None` unless each of the `variables` can be
/// matched with an equation of its own, and none is left over.
pub fn stages(rows: &[Vec<usize>], variables: usize) -> Option<Vec<Stage>> {
    let equation_of = matching(rows).filter(|_| rows.len() == variables)?;
    // Tarjan's strong components, in which a variable needs all those of its equation.
    const DONE: usize = usize::MAX;
    let (mut lowest, mut open, mut stages) = (vec![0; variables], Vec::new(), Vec::new());
    for start in 0..variables {
        let mut path: Vec<(usize, usize, usize)> = Vec::new();
        let mut next = Some(start);
        loop {
            Stop::poll(4);
            match (next, path.last()) {
                (Some(new), _) if lowest[new] == 0 => {
                    open.push(new);
                    lowest[new] = open.len();
                    path.push((new, open.len(), 0));
                }
                (Some(seen), Some(&(own, ..))) => lowest[own] = lowest[own].min(lowest[seen]),
                _ => {}
            }
            let Some((variable, place, visited)) = path.last_mut() else { break };
            next = rows[equation_of[*variable]].get(*visited).copied();
            *visited += 1;
            if next.is_none() {
                if lowest[*variable] == *place {
                    let mut variables = open.split_off(*place - 1);
                    variables.iter().for_each(|&own| lowest[own] = DONE);
                    let mut equations: Vec<usize> =
                        variables.iter().map(|&i| equation_of[i]).collect();
                    variables.sort_unstable();
                    equations.sort_unstable();
                    stages.push(Stage { variables, equations });
                }
                next = path.pop().map(|(finished, ..)| finished);
            }
        }
    }
    Some(stages)
}

/// An equation for each variable, by augmenting paths. `None` if there is no such matching, or if
/// finding it takes many times the size of the system.
fn matching(rows: &[Vec<usize>]) -> Option<Vec<usize>> {
    const EFFORT: usize = 100;
    let mut budget = EFFORT * rows.iter().map(Vec::len).sum::<usize>();
    let mut equation_of: Vec<Option<usize>> = vec![None; rows.len()];
    let mut seen_by = vec![usize::MAX; rows.len()];
    for start in 0..rows.len() {
        // Each entry is an equation, the variable that it holds, and the entry that wants that.
        let (mut reached, mut at) = (vec![(start, None::<(usize, usize)>)], 0);
        let free = loop {
            let row = &rows[reached.get(at)?.0];
            Stop::poll(row.len());
            budget = budget.checked_sub(row.len())?;
            if let Some(&free) = row.iter().find(|&&i| equation_of.get(i) == Some(&None)) {
                break free;
            }
            for &variable in row {
                if std::mem::replace(seen_by.get_mut(variable)?, start) != start {
                    reached.push((equation_of[variable]?, Some((variable, at))));
                }
            }
            at += 1;
        };
        let mut wanted = Some((free, at));
        while let Some((variable, entry)) = wanted {
            (equation_of[variable], wanted) = (Some(reached[entry].0), reached[entry].1);
        }
    }
    equation_of.into_iter().collect()
}
