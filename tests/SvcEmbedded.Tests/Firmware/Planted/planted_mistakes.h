/* The mistakes that planted_mistakes.c can make, in the order of the decoder's stages.
 * A model wrote them from the specification alone, without seeing the test vectors. */
#ifndef PLANTED_MISTAKES_H
#define PLANTED_MISTAKES_H

/* clang-format off */
#define MISTAKES(X) \
    X(Y_NOT_CLAMPED_ON_Q) /* the Q rail of y is not saturated */ \
    X(H_NOT_CLAMPED) /* h is not saturated */ \
    X(INPUT_CLAMP_ASYMMETRIC) /* samples are clamped to the two's complement range */ \
    X(INPUT_WRAPS) /* samples are cut to sampleBits before they are saturated */ \
    X(CONJUGATE_WRAPS) /* hQ is negated in sampleBits before it is saturated */ \
    X(H_LAST_CHIP_HELD) /* the last chip reuses the estimate of the chip before it */ \
    X(H_FIRST_CHIP_STALE) /* the first chip uses the previous block's estimate */ \
    X(PRODUCTS_LOSE_LOW_BIT) /* each product loses its lowest bit before the sum */ \
    X(PRE_ADDER_WRAPS) /* a three-multiplier product keeps yI + yQ in sampleBits */ \
    X(MATCHED_SATURATES) /* the sum of two products saturates at the width of one */ \
    X(PEAK_SKIPS_LAST_VALUE) /* the peak misses the Q rail of the last chip */ \
    X(PEAK_FIRST_VALUE_SIGNED) /* the peak starts as the first value, not as its magnitude */ \
    X(PEAK_ONES_COMPLEMENT) /* the peak takes ~z as the magnitude of a negative z */ \
    X(PEAK_NOT_CLEARED) /* the peak starts from that of the previous block */ \
    X(SHIFT_STRICT) /* the shifted peak must be below the limit, not at most it */ \
    X(SHIFT_LIMIT_MOVED_UP) /* the peak is compared with limit << s */ \
    X(SHIFT_AT_LEAST_ONE) /* the shift is never 0 */ \
    X(SHIFT_STOPS_SHORT) /* the shifter lacks the largest shift that a block can need */ \
    X(ROUNDING_SWAPPED_ON_LAST_CHIP) /* the last chip takes the other rounding mode */ \
    X(ROUND_HALF_AWAY) /* halves round away from zero */ \
    X(ROUND_HALF_EVEN) /* halves round to even */ \
    X(ROUND_TOWARD_ZERO) /* C's division stands in for the floor */ \
    X(ROUND_AT_SHIFT_ZERO) /* half is 1 when the shift is 0 */ \
    X(ROUND_SUM_WRAPS) /* z + half is kept in the width of z */ \
    X(SOFT_WRAPS) /* a soft value that rounds up past the limit wraps */ \
    X(SOFT_CLAMP_ASYMMETRIC) /* soft values are clamped to the two's complement range */ \
    X(ROM_ADDRESS_WRAPS) /* the matrix's byte address is one bit short */ \
    X(ROM_LAST_BYTE_MISSING) /* the last byte of the matrix reads as 0 */ \
    X(ROM_FIRST_BYTE_LATE) /* the first read of a block returns the matrix's last byte */ \
    X(UNROLL_DROPS_TAIL) /* a loop unrolled by four drops the chips that remain */ \
    X(UNROLL_READS_PAST_END) /* a loop over whole bytes goes on into the first chips again */ \
    X(NEGATE_WITHOUT_CARRY) /* the Q correlator subtracts by adding ~x */ \
    X(BYTE_SUM_WRAPS) /* the sum over a byte's eight chips is one bit short */ \
    X(ACCUMULATOR_WRAPS) /* the Q accumulator is one bit short */ \
    X(ACCUMULATOR_SATURATES) /* both accumulators saturate one bit short */ \
    X(ACCUMULATOR_NOT_CLEARED) /* u of column 0 starts from the previous block's last u */ \
    X(PIPELINE_NOT_DRAINED) /* the last column in use misses its last chip */ \
    X(LAST_MESSAGE_SKIPPED) /* the search stops one message early */ \
    X(LAST_ROW_FULL) /* colex: the last column in use pairs with every earlier one */ \
    X(TRIANGLE_WRAPS) /* colex: b(b - 1) is kept in the width of a message */ \
    X(GROUP_COUNTER_AHEAD) /* grouped: a winner in a group's last column gets the next group */ \
    X(SILENCE_KEEPS_MESSAGE) /* a block whose soft values are all 0 leaves the last message */ \
    X(ML_TIE_LAST_A) /* ml: the later column wins a tie for the largest u */ \
    X(ML_TIE_LAST_B) /* ml: the later column wins a tie for the largest metric */ \
    X(ML_BEST_STARTS_AT_ZERO) /* ml: the best metric starts at 0 */ \
    X(ML_LEAD_STARTS_AT_ZERO) /* ml: the largest u starts at 0 */ \
    X(ML_LEAD_EARLY) /* ml, colex: u of a column counts before its own v is tried */ \
    X(ML_LEAD_LATE) /* ml: the largest u lags by a column, so b misses b - 1 */ \
    X(ML_LEAD_KEPT_IN_LAST_GROUP) /* ml, grouped: the largest u is not reset for the last group */ \
    X(ML_METRIC_WRAPS) /* ml: the metric is kept in the width of a correlation */ \
    X(MMP_A_LIST_SHORT) /* mmp: step 1 keeps one column too few */ \
    X(MMP_B_LIST_LONG) /* mmp: step 2 keeps one column too many */ \
    X(MMP_B_RANKED_SIGNED) /* mmp: step 2 ranks by v, not by its magnitude */ \
    X(MMP_ONES_COMPLEMENT) /* mmp: the magnitude of a negative correlation is ~x */ \
    X(MMP_TIE_LAST_A) /* mmp: the higher column wins a tie in step 1 */ \
    X(MMP_TIE_LAST_B) /* mmp: the higher column wins a tie in step 2 */ \
    X(MMP_TIE_FIRST_PATH) /* mmp: the first path tried wins a tie in step 3 */ \
    X(MMP_A_WITHOUT_PARTNER) /* mmp: step 1 also ranks the last column in use */ \
    X(MMP_INSERT_OVERWRITES) /* mmp: a new entry second from last does not push the old one down */ \
    X(MMP_BEST_STARTS_AT_ZERO) /* mmp: the best metric starts at 0, with message 0 */ \
    X(BLIND_INPUT_NOT_CLAMPED) /* blind: y is not saturated */ \
    X(BLIND_STOPS_EARLY) /* blind: the search stops once it reaches half the maximum possible energy */ \
    X(BLIND_CROSS_SIGN) /* blind: the imaginary part is v[a] + u[b] */ \
    X(BLIND_LAST_U_MISSING) /* blind: u of the last column in use is 0, as ml never needs it */ \
    X(BLIND_SIZE_ESTIMATED) /* blind: max + min / 2 stands in for the energy */ \
    X(BLIND_ROOTS_COMPARED) /* blind: the integer square roots are compared */ \
    X(BLIND_ENERGY_TOP_BITS) /* blind: only the top 16 bits of the energy's register are compared */ \
    X(BLIND_ENERGY_LOSES_LOW_BITS) /* blind: each square loses its four lowest bits */ \
    X(BLIND_ENERGY_WRAPS) /* blind: the energy is one bit short */ \
    X(BLIND_IMAGINARY_SATURATES) /* blind: v[a] - u[b] saturates at the width of a correlation */ \
    X(BLIND_TIE_LAST) /* blind: the higher message wins a tie */ \
    X(BLIND_TIE_LOOP_ORDER) /* blind: the loops are nested the other way, and the first wins a tie */ \
    X(BLIND_BEST_NOT_CLEARED) /* blind: the best energy starts from that of the previous block */ \
    X(BLIND_STRONGEST_A_ONLY) /* blind: each b is tried only with its highest-energy partner */ \
    X(BLIND_ODD_TAIL_DROPPED) /* blind: partners are tried two at a time, and an odd one is lost */ \
    /* end of the list */
/* clang-format on */

#endif
