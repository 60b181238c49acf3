C     The Kolmogorov-Zakharov spectrum of capillary waves, over five
C     decades, from fixed-form Fortran.
      PROGRAM SPECTR
      IMPLICIT NONE
      INTEGER*4 N, LOW, HIGH, I, IERR
      PARAMETER (N = 256, LOW = 103, HIGH = 154)
      INTEGER*8 OPTS, SOLVER
      REAL*8 K(N), F(N), SOURCE(N), DAMP(N)
      CHARACTER*400 TEXT

      CALL WK_OPTIONS_CREATE(OPTS, IERR)
      CALL WK_OPTIONS_SET_STRING(OPTS, 'grid', 'radial', IERR)
      CALL WK_OPTIONS_SET_STRING(OPTS, 'medium', 'capillary', IERR)
      CALL WK_OPTIONS_SET_INT(OPTS, 'points', N, IERR)
      CALL WK_OPTIONS_SET_REAL(OPTS, 'k_min', 1D0, IERR)
      CALL WK_OPTIONS_SET_REAL(OPTS, 'k_max', 1D5, IERR)
      CALL WK_CREATE(OPTS, SOLVER, IERR)
      IF (IERR .NE. 0) GO TO 90
      CALL WK_OPTIONS_DESTROY(OPTS, IERR)

      CALL WK_GET_ARRAY(SOLVER, 'k', K, N, IERR)
      DO 10 I = 1, N
        SOURCE(I) = EXP(-MIN((LOG(K(I)/5)/0.3D0)**2, 500D0))
        DAMP(I) = 5*(2/K(I))**8 + 1700*(K(I)/30000)**6
   10 CONTINUE
      CALL WK_SET_ARRAY(SOLVER, 'source', SOURCE, N, IERR)
      CALL WK_SET_ARRAY(SOLVER, 'damping', DAMP, N, IERR)
      CALL WK_SETTLE(SOLVER, 1D-8, IERR)
      IF (IERR .NE. 0) GO TO 90

      CALL WK_GET_VALUES(SOLVER, F, N, IERR)
      WRITE (*, '(A, F7.4)') 'slope = ',
     &  LOG(F(HIGH)/F(LOW))/LOG(K(HIGH)/K(LOW))
      CALL WK_DESTROY(SOLVER, IERR)
      STOP

   90 CALL WK_LAST_ERROR(TEXT)
      WRITE (*, '(A)') TEXT
      STOP 1
      END
