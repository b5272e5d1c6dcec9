;; Fitting spends its time in these two loops. Each operation is rounded as IEEE 754 says and their order is fixed, so
;; every processor gives the same bits. Addresses are in bytes. After a change, run `node scripts/assemble.js`.
(module
  (import "env" "memory" (memory 0))
  ;; 16 columns a turn, in four sums, so that an addition need not wait for the one before it.
  (func (export "dot") (param $row i32) (param $end i32) (param $to i32) (result f32)
    (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (loop
      (local.set $s0 (f32x4.add (local.get $s0)
        (f32x4.mul (v128.load offset=0 (local.get $row)) (v128.load offset=0 (local.get $to)))))
      (local.set $s1 (f32x4.add (local.get $s1)
        (f32x4.mul (v128.load offset=16 (local.get $row)) (v128.load offset=16 (local.get $to)))))
      (local.set $s2 (f32x4.add (local.get $s2)
        (f32x4.mul (v128.load offset=32 (local.get $row)) (v128.load offset=32 (local.get $to)))))
      (local.set $s3 (f32x4.add (local.get $s3)
        (f32x4.mul (v128.load offset=48 (local.get $row)) (v128.load offset=48 (local.get $to)))))
      (local.set $to (i32.add (local.get $to) (i32.const 64)))
      (br_if 0 (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 64))) (local.get $end))))
    (local.set $s0 (f32x4.add (f32x4.add (local.get $s0) (local.get $s1)) (f32x4.add (local.get $s2) (local.get $s3))))
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $s0)) (f32x4.extract_lane 1 (local.get $s0)))
      (f32.add (f32x4.extract_lane 2 (local.get $s0)) (f32x4.extract_lane 3 (local.get $s0)))))
  ;; Adds a row to the unbounded sums, and bounds those into the weights. The offsets are steps of LIST_BYTES in plane.ts.
  (func (export "add") (param $row i32) (param $end i32) (param $amount f32)
    (local $to i32) (local $amounts v128) (local $sum v128)
    (local.set $amounts (f32x4.splat (local.get $amount)))
    (loop
      (v128.store offset=0x40100 (local.get $to) (local.tee $sum (f32x4.add
        (v128.load offset=0x40100 (local.get $to)) (f32x4.mul (v128.load (local.get $row)) (local.get $amounts)))))
      (v128.store (local.get $to) (f32x4.pmin
        (f32x4.pmax (local.get $sum) (v128.load offset=0x80200 (local.get $to)))
        (v128.load offset=0xc0300 (local.get $to))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if 0 (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 16))) (local.get $end))))))
