//! The figures of Messine's tables 2 and 3.

/// The iterations, the seconds and the boxes left, if the search ended.
pub type Printed = Option<(u64, f64, u64)>;

pub struct Published {
    /// For each method, f1 to f10 and then the row Avg.
    pub rows: [[Printed; 4]; 11],
    /// The row Ratio: the percentages of iterations and of boxes left that are saved against T1.
    pub ratios: [Option<[i64; 2]>; 4],
}

#[rustfmt::skip]
pub const STANDARD: Published = Published { rows: [
    [Some((6333, 0.70, 1308)), Some((1363, 0.15, 206)), Some((1327, 0.15, 206)), Some((1327, 0.18, 206))],
    [Some((4598, 0.43, 1152)), Some((4266, 0.97, 1073)), Some((4241, 1.12, 1073)), Some((4239, 2.75, 1073))],
    [Some((926, 0.04, 154)), Some((741, 0.08, 117)), Some((710, 0.05, 117)), Some((712, 0.07, 117))],
    [None, Some((6657, 7.04, 923)), Some((4581, 3.81, 914)), Some((4512, 3.78, 915))],
    [Some((25087, 17.60, 4624)), Some((13311, 8.79, 2256)), Some((13015, 9.47, 2264)), Some((13015, 9.58, 2262))],
    [None, Some((3949, 1.68, 210)), Some((980, 0.39, 109)), Some((832, 0.36, 113))],
    [Some((13261, 0.60, 380)), Some((1629, 0.16, 42)), Some((539, 0.11, 14)), Some((353, 0.08, 8))],
    [None, Some((4425, 1.62, 836)), Some((4012, 0.57, 832)), Some((1580, 0.36, 778))],
    [Some((6657, 0.69, 10)), Some((3385, 0.75, 14)), Some((1408, 0.18, 6)), Some((759, 0.13, 6))],
    [Some((73398, 53.92, 30049)), Some((1572, 1.16, 90)), Some((654, 0.35, 81)), Some((612, 0.21, 79))],
    [None, Some((4130, 2.24, 577)), Some((3147, 1.62, 562)), Some((2794, 1.75, 556))],
], ratios: [None, None, Some([24, 3]), Some([32, 4])] };

#[rustfmt::skip]
pub const AFFINE: Published = Published { rows: [
    [Some((1344, 0.05, 203)), Some((1342, 0.04, 203)), Some((1338, 0.05, 203)), Some((1339, 0.05, 204))],
    [Some((4260, 0.45, 1077)), Some((4250, 0.45, 1070)), Some((4244, 0.41, 1071)), Some((4244, 0.40, 1073))],
    [Some((724, 0.02, 116)), Some((724, 0.02, 116)), Some((719, 0.02, 116)), Some((719, 0.02, 116))],
    [Some((2068, 0.26, 458)), Some((1774, 0.22, 453)), Some((1774, 0.21, 453)), Some((1678, 0.23, 454))],
    [Some((13064, 4.02, 2255)), Some((13044, 2.96, 2238)), Some((13044, 4.08, 2242)), Some((13067, 3.27, 2264))],
    [Some((2518, 0.28, 176)), Some((2443, 0.21, 145)), Some((1559, 0.15, 120)), Some((1596, 0.17, 149))],
    [Some((1241, 0.03, 32)), Some((1241, 0.02, 32)), Some((985, 0.02, 26)), Some((985, 0.02, 26))],
    [Some((3516, 0.58, 1046)), Some((2997, 0.29, 552)), Some((2108, 0.10, 588)), Some((2100, 0.11, 680))],
    [Some((2264, 0.13, 14)), Some((2264, 0.08, 14)), Some((1387, 0.06, 8)), Some((1257, 0.05, 8))],
    [Some((1161, 0.15, 138)), Some((1084, 0.06, 60)), Some((775, 0.10, 61)), Some((708, 0.13, 70))],
    [Some((3216, 0.60, 552)), Some((3116, 0.44, 488)), Some((2793, 0.52, 489)), Some((2769, 0.45, 504))],
], ratios: [Some([22, 4]), Some([25, 15]), Some([32, 15]), Some([33, 13])] };

/// The last remark of section 6.2: the iterations and boxes left on f4 for AS with a gradient in QF.
pub const SIMPLEX_WITH_QF: [u64; 2] = [823, 198];
