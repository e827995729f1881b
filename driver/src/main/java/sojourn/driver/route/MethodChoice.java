package sojourn.driver.route;

import java.util.Locale;
import sojourn.solver.Method;

/** The values of {@code --method}. */
public enum MethodChoice {
  AUTO(Method.AUTO),
  PRODUCT_FORM(Method.AUTO),
  ITERATIVE(Method.AUTO),
  JACOBI(Method.JACOBI),
  POWER(Method.POWER),
  GAUSS_SEIDEL(Method.GAUSS_SEIDEL),
  BICGSTAB(Method.BICGSTAB);

  private final Method numerical;

  MethodChoice(Method numerical) {
    this.numerical = numerical;
  }

  /** The method for a chain that has to be solved numerically. */
  public Method numerical() {
    return numerical;
  }

  public boolean triesProductForm() {
    return this == AUTO || this == PRODUCT_FORM;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
