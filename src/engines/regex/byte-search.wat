;; Searches with vectors of sixteen bytes. Both functions read a little past $end.
(module
  (memory (export "memory") 2)

  ;; The first offset from $at up to $end that holds the $length bytes at offset 0, or -1. Each byte of the text is
  ;; ORed with $fold before it is compared.
  (func (export "find") (param $at i32) (param $end i32) (param $length i32) (param $fold i32) (result i32)
    (local $folds v128) (local $first v128) (local $middle v128) (local $last v128)
    (local $toMiddle i32) (local $toLast i32) (local $atMiddle i32) (local $atLast i32)
    (local $candidates i32) (local $start i32) (local $index i32)
    (local.set $toMiddle (i32.shr_u (local.get $length) (i32.const 1)))
    (local.set $toLast (i32.sub (local.get $length) (i32.const 1)))
    (local.set $folds (i8x16.splat (local.get $fold)))
    (local.set $first (v128.load8_splat (i32.const 0)))
    (local.set $middle (v128.load8_splat (local.get $toMiddle)))
    (local.set $last (v128.load8_splat (local.get $toLast)))
    (loop $block
      (local.set $atMiddle (i32.add (local.get $at) (local.get $toMiddle)))
      (local.set $atLast (i32.add (local.get $at) (local.get $toLast)))
      ;; Three bytes that fit are rare enough to compare the others one by one. Two vectors a turn are twice as fast as one.
      (local.set $candidates (i32.or
        (i8x16.bitmask (v128.and
          (i8x16.eq (local.get $first) (v128.or (local.get $folds) (v128.load (local.get $at))))
          (v128.and
            (i8x16.eq (local.get $middle) (v128.or (local.get $folds) (v128.load (local.get $atMiddle))))
            (i8x16.eq (local.get $last) (v128.or (local.get $folds) (v128.load (local.get $atLast)))))))
        (i32.shl
          (i8x16.bitmask (v128.and
            (i8x16.eq (local.get $first) (v128.or (local.get $folds) (v128.load offset=16 (local.get $at))))
            (v128.and
              (i8x16.eq (local.get $middle) (v128.or (local.get $folds) (v128.load offset=16 (local.get $atMiddle))))
              (i8x16.eq (local.get $last) (v128.or (local.get $folds) (v128.load offset=16 (local.get $atLast)))))))
          (i32.const 16))))
      (if (local.get $candidates) (then
        (loop $candidate
          (local.set $start (i32.add (local.get $at) (i32.ctz (local.get $candidates))))
          (if (i32.gt_s (local.get $start) (local.get $end)) (then (return (i32.const -1))))
          (local.set $index (local.get $length))
          (loop $byte
            (if (i32.eqz (local.get $index)) (then (return (local.get $start))))
            (local.set $index (i32.sub (local.get $index) (i32.const 1)))
            (br_if $byte (i32.eq (i32.load8_u (local.get $index))
              (i32.or (local.get $fold) (i32.load8_u (i32.add (local.get $start) (local.get $index)))))))
          (br_if $candidate (local.tee $candidates
            (i32.and (local.get $candidates) (i32.sub (local.get $candidates) (i32.const 1))))))))
      (br_if $block (i32.le_s (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end))))
    (i32.const -1))

  ;; Counts each LF, and each CR that no LF follows, from $at up to $end. Zeros must follow $end.
  (func (export "countLineEnds") (param $at i32) (param $end i32) (result i32)
    (local $bytes v128) (local $lf v128) (local $cr v128) (local $count i32)
    (local.set $lf (i8x16.splat (i32.const 0x0a)))
    (local.set $cr (i8x16.splat (i32.const 0x0d)))
    (loop $block
      (local.set $bytes (v128.load (local.get $at)))
      (local.set $count (i32.add (local.get $count) (i32.popcnt (i8x16.bitmask (v128.or
        (i8x16.eq (local.get $bytes) (local.get $lf))
        (v128.andnot
          (i8x16.eq (local.get $bytes) (local.get $cr))
          (i8x16.eq (v128.load offset=1 (local.get $at)) (local.get $lf))))))))
      (br_if $block (i32.lt_s (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (local.get $count)))
