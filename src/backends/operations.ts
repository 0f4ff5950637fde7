// The operations of a formula of scalars. The shaders are given the same constants; comparisons come last.
export const OP_ADD = 0;
export const OP_SUBTRACT = 1;
export const OP_MULTIPLY = 2;
export const OP_DIVIDE = 3;
export const OP_MIN = 4;
export const OP_MAX = 5;
export const OP_SQRT = 6;
export const OP_CHOOSE = 7;
export const OP_LESS = 8;
export const OP_AT_MOST = 9;
