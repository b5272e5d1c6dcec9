;; Search spends its time in this loop. After a change, run `node scripts/assemble.js`.
(module
  (import "env" "memory" (memory 0))
  ;; The first address from $at, and below $end, where the text fits a pattern, or else -1. It may read past $end.
  ;; A pattern is $length pairs of bytes, a mask and a value. A byte of text fits if it gives the value under the mask.
  (func (export "find") (param $at i32) (param $end i32) (param $pattern i32) (param $length i32) (result i32)
    (local $probe i32) (local $hits i32) (local $start i32) (local $i i32)
    (local $firstMask v128) (local $first v128) (local $probeMask v128) (local $probed v128)
    (local $nextMask v128) (local $next v128) (local $second i32)
    ;; Sixteen places at a time are tried by three of the pattern's bytes: the first, one in the middle, and a late one.
    (local.set $second (i32.shr_u (local.get $length) (i32.const 1)))
    (local.set $probe (i32.sub (local.get $length) (i32.add (i32.const 1) (i32.gt_u (local.get $length) (i32.const 4)))))
    (local.set $firstMask (v128.load8_splat (local.get $pattern)))
    (local.set $first (v128.load8_splat offset=1 (local.get $pattern)))
    (local.set $i (i32.add (local.get $pattern) (i32.shl (local.get $second) (i32.const 1))))
    (local.set $nextMask (v128.load8_splat (local.get $i)))
    (local.set $next (v128.load8_splat offset=1 (local.get $i)))
    (local.set $i (i32.add (local.get $pattern) (i32.shl (local.get $probe) (i32.const 1))))
    (local.set $probeMask (v128.load8_splat (local.get $i)))
    (local.set $probed (v128.load8_splat offset=1 (local.get $i)))
    (loop $sixteen
      (local.set $hits (i8x16.bitmask (v128.and
        (i8x16.eq (local.get $first) (v128.and (local.get $firstMask) (v128.load (local.get $at))))
        (v128.and
          (i8x16.eq (local.get $next)
            (v128.and (local.get $nextMask) (v128.load (i32.add (local.get $at) (local.get $second)))))
          (i8x16.eq (local.get $probed)
            (v128.and (local.get $probeMask) (v128.load (i32.add (local.get $at) (local.get $probe)))))))))
      (loop $hit
        (if (local.get $hits) (then
          (local.set $start (i32.add (local.get $at) (i32.ctz (local.get $hits))))
          (if (i32.ge_u (local.get $start) (local.get $end)) (then (return (i32.const -1))))
          (local.set $hits (i32.and (local.get $hits) (i32.sub (local.get $hits) (i32.const 1))))
          (local.set $i (i32.const 0))
          (loop $byte
            (br_if $hit (i32.ne
              (i32.load8_u offset=1 (i32.add (local.get $pattern) (i32.shl (local.get $i) (i32.const 1))))
              (i32.and
                (i32.load8_u (i32.add (local.get $pattern) (i32.shl (local.get $i) (i32.const 1))))
                (i32.load8_u (i32.add (local.get $start) (local.get $i))))))
            (br_if $byte (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $length))))
          (return (local.get $start)))))
      (br_if $sixteen (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.const -1)))
