C     Every Fortran 77 entry point. Built with floating-point traps,
C     and again with 8-byte default integers.
      PROGRAM HOST
      IMPLICIT NONE
      INCLUDE 'wavekin.inc'
      INTEGER*4 IERR, N, NN, ONE, TWO, ZERO, STEPS, WHOLE, IX, IY, CALLS
      PARAMETER (N = 12, NN = N*N, ZERO = 0, ONE = 1, TWO = 2)
      INTEGER*8 OPTS, S, OTHER
      REAL*8 AXIS(N), F(N,N), Q(N,N), Q2(N,N), REF(2,N,N), X, OMEGA, KER
      COMPLEX*16 A(N,N)
      CHARACTER*4096 TEXT
      CHARACTER*20 NAME
      INTEGER*4 LATE, SAME
      EXTERNAL OMEGA, KER, LATE, SAME, HOOK
C     The library keeps the address of a context.
      COMMON /KEPT/ X, CALLS

      CALL GET_ENVIRONMENT_VARIABLE('WAVEKIN_REFERENCE', TEXT)
      OPEN (10, FILE=TEXT, STATUS='OLD')
      READ (10, *) REF

      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      NAME = 'POINTS'
      CALL WK_OPTIONS_SET_INT(OPTS, NAME, N, IERR)
      CALL WK_OPTIONS_SET_REAL(OPTS, 'radius', 3D0, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'memory_limit = 5d9    ', IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_GET_ARRAY_SIZE(S, 'axis', WHOLE, IERR)
      CALL WK_GET_ARRAY(S, 'axis', AXIS, WHOLE, IERR)
      DO 20 IY = 1, N
        DO 10 IX = 1, N
          F(IX,IY) = EXP(-(AXIS(IX) - 0.7D0)**2
     &               - (0.8D0*AXIS(IY) + 0.3D0)**2 - 0.04D0)
   10   CONTINUE
   20 CONTINUE
      CALL WK_SET_VALUES(S, F, NN, IERR)
      STEPS = 3
      CALL WK_STEP(S, STEPS, IERR)
      CALL WK_GET_COEFFS(S, A, NN, IERR)
      IF (IERR .NE. WK_OK) STOP 1
      IF (MAXVAL(ABS(DBLE(A) - REF(1,:,:))) .GT. 1D-15) STOP 2
      IF (MAXVAL(ABS(DIMAG(A) - REF(2,:,:))) .GT. 1D-15) STOP 3
      CALL WK_GET_VALUES(S, Q, NN, IERR)
      CALL WK_SET_COEFFS(S, 2*A, NN, IERR)
      CALL WK_GET_VALUES(S, Q2, NN, IERR)
      IF (MAXVAL(ABS(Q2 - 2*Q)) .GT. 1D-14) STOP 4

      CALL WK_GET_INT(S, 'steps', WHOLE, IERR)
      CALL WK_GET_STRING(S, 'method', NAME, IERR)
      IF (WHOLE .NE. 3 .OR. NAME .NE. 'pair_sum') STOP 5
      CALL WK_GET_INT(S, 'memory_limit', WHOLE, IERR)
      CALL WK_LAST_ERROR(TEXT)
      IF (IERR .NE. WK_ERR_VALUE) STOP 6
      IF (INDEX(TEXT, 'wk_get_real') .EQ. 0) STOP 7
      CALL WK_GET_REAL(S, 'memory_limit', X, IERR)
      IF (ABS(X - 5D9) .GT. 0) STOP 8
      CALL WK_OPTION_INFO(ZERO, 'name', NAME, IERR)
      IF (NAME .NE. 'dim') STOP 9
      CALL WK_VERSION(NAME)
      IF (INDEX(NAME, '.') .EQ. 0 .OR. NAME(20:20) .NE. ' ') STOP 10

      CALL WK_SET_ARRAY(S, 'source', F, NN, IERR)
      CALL WK_GET_ARRAY(S, 'source', Q, NN, IERR)
      IF (MAXVAL(ABS(Q - F)) .GT. 0) STOP 11
      X = 0.01D0
      CALL WK_SET_PROGRESS(S, LATE, X, IERR)
      CALL WK_ADVANCE(S, 1D0, IERR)
      IF (IERR .NE. WK_STOPPED) STOP 12
      X = 1D300
      CALL WK_SET_REAL(S, 'dt', 100D0, IERR)
      STEPS = 1000
      CALL WK_STEP(S, STEPS, IERR)
      IF (IERR .NE. WK_ERR_DIVERGED) STOP 13

      CALL WK_COLLISION(S, F, Q, NN, IERR)
      CALL WK_DESTROY(S, IERR)
      CALLS = 0
      DO 30 IX = ZERO, ONE
        CALL WK_CREATE_DISTRIBUTED(OPTS, IX, TWO, SAME, HOOK, CALLS,
     &                             OTHER, IERR)
        CALL WK_COLLISION(OTHER, F, Q2, NN, IERR)
        Q = Q - Q2/2
        CALL WK_DESTROY(OTHER, IERR)
   30 CONTINUE
      IF (MAXVAL(ABS(Q)) .GT. 1D-12 .OR. CALLS .NE. 2) STOP 14

      CALL WK_SET_FFTW_LOCK(HOOK, HOOK, CALLS, IERR)
      NAME = 'conservative'
      CALL WK_OPTIONS_SET_STRING(OPTS, 'scheme', NAME, IERR)
      X = 1.5D0
      CALL WK_OPTIONS_SET_DISPERSION(OPTS, OMEGA, X, IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_OPTIONS_SET_KERNEL(OPTS, KER, X, IERR)
      CALL WK_CREATE(OPTS, OTHER, IERR)
      CALL WK_COLLISION(S, F, Q, NN, IERR)
      CALL WK_COLLISION(OTHER, F, Q2, NN, IERR)
      IF (IERR .NE. WK_OK .OR. CALLS .LE. 2) STOP 15
      IF (MAXVAL(ABS(Q2 - 2*Q)) .GT. 1D-12*MAXVAL(ABS(Q))) STOP 16
      CALL WK_DESTROY(S, IERR)
      CALL WK_DESTROY(OTHER, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      IF (S .NE. 0 .OR. OPTS .NE. 0) STOP 17
      CALL DRIFT
      CALL GAS
      CALL PULSED
      CALL BLOCKS
      END

C     Three cells, which run fastest in an array that is padded to four.
      SUBROUTINE BLOCKS
      IMPLICIT NONE
      INCLUDE 'wavekin.inc'
      INTEGER*4 IERR, N, CELLS, LD, ONE, SPAN, C, LATE
      PARAMETER (N = 16, CELLS = 3, LD = 4, ONE = 1)
      INTEGER*8 OPTS, S, B
      REAL*8 K(N), G(N), R(N), W(N), F(LD,N), Q(LD,N), WIDTH(LD,N)
      REAL*8 FACTOR(CELLS), STEPS(CELLS), SHARE
      CHARACTER*4096 TEXT
      EXTERNAL LATE
      COMMON /ENOUGH/ SHARE
      DATA FACTOR /1D0, 2D0, 3D0/
      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'grid = radial'//CHAR(10)//
     &  'points = 16'//CHAR(10)//'alpha = 1.5'//CHAR(10)//
     &  'k_min = 0.2'//CHAR(10)//'k_max = 2'//CHAR(10)//
     &  'rtol = 1d-7', IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      CALL WK_GET_ARRAY(S, 'k', K, N, IERR)
      DO 10 C = 1, LD
        F(C,:) = EXP(-C*K/4)
   10 CONTINUE
      G = F(3,:)
      CALL WK_SET_VALUES(S, G, N, IERR)
      CALL WK_COLLISION(S, G, R, N, IERR)
      CALL WK_GET_ARRAY(S, 'linewidth', W, N, IERR)
      CALL WK_ADVANCE(S, 0.03D0, IERR)
      CALL WK_GET_VALUES(S, G, N, IERR)
      CALL WK_CELLS_CREATE(S, CELLS, LD, ONE, B, IERR)
      CALL WK_DESTROY(S, IERR)
      CALL WK_CELLS_SET_ARRAY(B, 'strength ', FACTOR, CELLS, IERR)
      CALL WK_CELLS_COLLISION(B, F, Q, WIDTH, IERR)
      IF (MAXVAL(ABS(WIDTH(3,:)/W - 3)) .GT. 1D-9) STOP 25
      Q = 0
      CALL WK_CELLS_RATE(B, F, Q, IERR)
      IF (MAXVAL(ABS(Q(3,:)/R - 3)) .GT. 1D-9) STOP 26
      CALL WK_CELLS_ADVANCE(B, F, 0.01D0, IERR)
      IF (MAXVAL(ABS(F(3,:)/G - 1)) .GT. 1D-4) STOP 27
      IF (MAXVAL(ABS(F(LD,:) - EXP(-K))) .GT. 1D-15) STOP 28
      CALL WK_CELLS_GET_ARRAY(B, 'steps', STEPS, CELLS, IERR)
      CALL WK_CELLS_GET_INT(B, 'span', SPAN, IERR)
      IF (MINVAL(STEPS) .LT. 1 .OR. SPAN .NE. LD*N - 1) STOP 29
      CALL WK_CELLS_WARNINGS(B, F, TEXT, IERR)
      IF (INDEX(TEXT, 'k_max') .EQ. 0 .OR. TEXT(4096:) .NE. ' ') STOP 30
      WIDTH = F
      CALL WK_CELLS_SET_ARRAY(B, 'source', WIDTH, SPAN, IERR)
      CALL WK_CELLS_SET_ARRAY(B, 'damping', 9/WIDTH, SPAN, IERR)
      CALL WK_CELLS_SETTLE(B, F, 1D-10, IERR)
      CALL WK_CELLS_RATE(B, F, Q, IERR)
      Q = (Q - 9*F/WIDTH)/WIDTH + 1
      IF (MAXVAL(ABS(Q(1:CELLS,:))) .GT. 1D-5) STOP 31
      SHARE = -1
      CALL WK_CELLS_SET_PROGRESS(B, LATE, SHARE, IERR)
      CALL WK_CELLS_ADVANCE(B, F, 1D0, IERR)
      IF (IERR .NE. WK_STOPPED) STOP 32
      CALL WK_CELLS_DESTROY(B, IERR)
      IF (B .NE. 0) STOP 33
      END

C     On resonance, the host's K4 is 2.
      SUBROUTINE GAS
      IMPLICIT NONE
      INTEGER*4 IERR, N
      PARAMETER (N = 16)
      INTEGER*8 OPTS, S, OWN
      REAL*8 K(N), Q(N), Q2(N), KER4, TWO
      EXTERNAL KER4
      COMMON /HEIGHT/ TWO
      TWO = 2
      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'grid = radial'//CHAR(10)//
     &  'points = 16'//CHAR(10)//'alpha = 2'//CHAR(10)//
     &  'k_min = 0.3'//CHAR(10)//'k_max = 3'//CHAR(10)//
     &  'dim = 3'//CHAR(10)//'collisions = quartets', IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_OPTIONS_SET_QUARTET_KERNEL(OPTS, KER4, TWO, IERR)
      CALL WK_CREATE(OPTS, OWN, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      CALL WK_GET_ARRAY(S, 'k', K, N, IERR)
      CALL WK_COLLISION(S, EXP(-K), Q, N, IERR)
      CALL WK_COLLISION(OWN, EXP(-K), Q2, N, IERR)
      IF (IERR .NE. 0) STOP 34
      IF (MAXVAL(ABS(Q2 - 2*Q)) .GE. 1D-9*MAXVAL(ABS(Q))) STOP 35
      CALL WK_DESTROY(S, IERR)
      CALL WK_DESTROY(OWN, IERR)
      END

      REAL*8 FUNCTION KER4(K1, K2, K3, K4, TWO)
      IMPLICIT NONE
      REAL*8 K1, K2, K3, K4, TWO
      KER4 = TWO + (K1**2 + K2**2 - K3**2 - K4**2)**2
      END

C     Without collisions, f is the integral of the source.
      SUBROUTINE PULSED
      IMPLICIT NONE
      INCLUDE 'wavekin.inc'
      INTEGER*4 IERR, N, PULSE
      PARAMETER (N = 8)
      INTEGER*8 OPTS, S
      REAL*8 K(N), F(N), LAST
      EXTERNAL PULSE
      COMMON /UNTIL/ LAST
      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'grid = radial'//CHAR(10)//
     &  'points = 8'//CHAR(10)//'alpha = 1.5'//CHAR(10)//
     &  'strength = 0'//CHAR(10)//'rtol = 1d-8', IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      CALL WK_GET_ARRAY(S, 'k', K, N, IERR)
      CALL WK_SET_ARRAY(S, 'source', K, N, IERR)
      LAST = 2.5D0
      CALL WK_SET_FORCING(S, PULSE, LAST, IERR)
      CALL WK_ADVANCE(S, 2D0, IERR)
      CALL WK_GET_VALUES(S, F, N, IERR)
      IF (MAXVAL(ABS(F/K - 1 + SIN(4D0)/4)) .GT. 1D-6) STOP 22
      CALL WK_ADVANCE(S, 3D0, IERR)
      IF (IERR .NE. WK_STOPPED) STOP 23
      CALL WK_REMOVE_FORCING(S, IERR)
      CALL WK_ADVANCE(S, 3D0, IERR)
      IF (IERR .NE. WK_OK) STOP 24
      CALL WK_DESTROY(S, IERR)
      END

      INTEGER*4 FUNCTION PULSE(TIME, SOURCE, DAMP, N, LAST)
      IMPLICIT NONE
      INTEGER*4 N
      REAL*8 TIME, SOURCE(N), DAMP(N), LAST
      SOURCE = SOURCE*SIN(TIME)**2
      DAMP = 0
      PULSE = 0
      IF (TIME .GT. LAST) PULSE = 1
      END

C     A medium of vectors, the Jacobian and a steady state.
      SUBROUTINE DRIFT
      IMPLICIT NONE
      INTEGER*4 IERR, N, DIM
      PARAMETER (N = 64)
      INTEGER*8 OPTS, S, OWN
      REAL*8 F(N), Q(N), J(N,N), J2(N,N), PI, LEFT
      REAL*8 VOMEGA, VKER, OMEGA
      EXTERNAL VOMEGA, VKER, OMEGA
      COMMON /CONST/ PI
      PI = 4*ATAN(1D0)
      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'grid = quadrant'//CHAR(10)//
     &  'points = 8'//CHAR(10)//'k_min = 1'//CHAR(10)//
     &  'equation = three_wave', IERR)
      CALL WK_OPTIONS_GET_INT(OPTS, 'dim', DIM, IERR)
      CALL WK_OPTIONS_SET_VECTOR_DISPERSION(OPTS, VOMEGA, PI, IERR)
      CALL WK_OPTIONS_SET_VECTOR_KERNEL(OPTS, VKER, PI, IERR)
      CALL WK_CREATE(OPTS, OWN, IERR)
      CALL WK_GET_ARRAY(OWN, 'omega', F, N, IERR)
      CALL WK_DESTROY(OWN, IERR)
      CALL WK_OPTIONS_SET_DISPERSION(OPTS, OMEGA, PI, IERR)
      CALL WK_OPTIONS_SET_VECTOR_OMEGA(OPTS, VOMEGA, PI, IERR)
      CALL WK_CREATE(OPTS, OWN, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_PARSE(OPTS, 'grid = quadrant'//CHAR(10)//
     &  'points = 8'//CHAR(10)//'k_min = 1'//CHAR(10)//
     &  'medium = petviashvili', IERR)
      CALL WK_CREATE(OPTS, S, IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)
      CALL WK_GET_ARRAY(S, 'k', Q, N, IERR)
      F = 1/(F*SQRT(Q))
      CALL WK_JACOBIAN(S, F, J, N, IERR)
      CALL WK_JACOBIAN(OWN, F, J2, N, IERR)
      IF (IERR .NE. 0 .OR. DIM .NE. 2) STOP 18
      IF (MAXVAL(ABS(J - J2)) .GT. 1D-9*MAXVAL(ABS(J))) STOP 19
C     Q is of degree 2 in f.
      CALL WK_COLLISION(S, F, Q, N, IERR)
      IF (MAXVAL(ABS(MATMUL(J, F) - 2*Q)) .GT. 1D-9*MAXVAL(ABS(Q)))
     &  STOP 20
      CALL WK_SET_ARRAY(S, 'source', F, N, IERR)
      CALL WK_SET_ARRAY(S, 'damping', 1/F, N, IERR)
      CALL WK_SETTLE(S, 1D-9, IERR)
      CALL WK_GET_REAL(S, 'residual', LEFT, IERR)
      IF (LEFT .GT. 1D-9) STOP 21
      CALL WK_DESTROY(S, IERR)
      CALL WK_DESTROY(OWN, IERR)
      END

      REAL*8 FUNCTION VOMEGA(K, PI)
      IMPLICIT NONE
      REAL*8 K(2), PI
      VOMEGA = ABS(K(1))*K(2)**2*SIGN(1D0, PI)
      END

      REAL*8 FUNCTION VKER(K1, K2, K3, PI)
      IMPLICIT NONE
      REAL*8 K1(2), K2(2), K3(2), PI
      VKER = PI*ABS(K1(1))*MAX(0D0, K2(1)*K3(1))
      END

      REAL*8 FUNCTION OMEGA(K, POWER)
      IMPLICIT NONE
      REAL*8 K, POWER
      OMEGA = K**POWER
      END

      REAL*8 FUNCTION KER(K1, K2, K3, POWER)
      IMPLICIT NONE
      REAL*8 K1, K2, K3, POWER
      KER = 2*(K1*K2*K3)**POWER
      END

      INTEGER*4 FUNCTION LATE(TIME, LIMIT)
      IMPLICIT NONE
      REAL*8 TIME, LIMIT
      LATE = 0
      IF (TIME .GT. LIMIT) LATE = 1
      END

C     Stands for a second rank whose share equals this one's.
      INTEGER*4 FUNCTION SAME(VALUES, N, OP, CALLS)
      IMPLICIT NONE
      INCLUDE 'wavekin.inc'
      INTEGER*4 N, OP, CALLS
      REAL*8 VALUES(N)
      IF (OP .EQ. WK_REDUCE_SUM .AND. CALLS .GE. 0) VALUES = 2*VALUES
      SAME = 0
      END

      SUBROUTINE HOOK(CALLS)
      IMPLICIT NONE
      INTEGER*4 CALLS
      CALLS = CALLS + 1_4
      END
