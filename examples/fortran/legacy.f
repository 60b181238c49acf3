C     The paper's first case from fixed-form Fortran, with no module.
      PROGRAM LEGACY
      IMPLICIT NONE
      INTEGER*4 N, NN, IERR, IX, IY
      PARAMETER (N = 64, NN = N*N)
      INTEGER*8 OPTS, SOLVER
      REAL*8 AXIS(N), F(N,N), FMAX
      COMPLEX*16 A(N,N)

      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL CHECK(IERR)
      CALL WK_OPTIONS_SET_INT(OPTS, 'points', N, IERR)
      CALL CHECK(IERR)
      CALL WK_CREATE(OPTS, SOLVER, IERR)
      CALL CHECK(IERR)
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)

      CALL WK_GET_ARRAY(SOLVER, 'axis', AXIS, N, IERR)
      CALL CHECK(IERR)
      DO 20 IY = 1, N
        DO 10 IX = 1, N
          F(IX,IY) = EXP(-AXIS(IX)**2 - AXIS(IY)**2)
   10   CONTINUE
   20 CONTINUE
      CALL WK_SET_VALUES(SOLVER, F, NN, IERR)
      CALL CHECK(IERR)
      CALL WK_STEP(SOLVER, 2016, IERR)
      CALL CHECK(IERR)

      CALL WK_GET_REAL(SOLVER, 'max', FMAX, IERR)
      CALL CHECK(IERR)
      CALL WK_GET_COEFFS(SOLVER, A, NN, IERR)
      CALL CHECK(IERR)
      WRITE (*, '(A, F5.3)') 'max f = ', FMAX
      WRITE (*, '(A, F8.6)') 'a(0) = ', DBLE(A(N/2+1,N/2+1))
      CALL WK_DESTROY(SOLVER, IERR)
      END

      SUBROUTINE CHECK(IERR)
      IMPLICIT NONE
      INCLUDE 'wavekin.inc'
      INTEGER*4 IERR
      CHARACTER*400 TEXT
      IF (IERR .EQ. WK_OK) RETURN
      CALL WK_LAST_ERROR(TEXT)
      WRITE (*, '(A)') TEXT
      STOP 1
      END
