/** Models and schemes typed from the publications and from textbooks, for the tests of accuracy. */
import { model, scheme } from "../../src";

export const decay = model("decay").parameters({ k: 4 }).equations({ u: "-k*u" }).initial({ u: 1 });
export const logistic = model("logistic").parameters({ r: 1 }).equations({ u: "r*u*(1 - u)" }).initial({ u: 0.1 });
export const brusselator = model("Brusselator")
  .equations({ u: "1 + u^2*v - 4*u", v: "3*u - u^2*v" })
  .initial({ u: 1.5, v: 3 });

export const heat = model("heat")
  .parameters({ alpha: 1 })
  .equations({ u: "0" })
  .domain({ x: [0, 1] }, { h: 0.1 })
  .diffusion("alpha")
  .boundary("all", { u: { value: 0 } })
  .initial({ u: "sin(pi*x)" });

export const predatorPrey = model("predator-prey")
  .parameters({ r: 0.81, a: 5, b: 5, m: 0.6 })
  .equations({ P: "r*P*(1 - P) - a*P*H/(1 + b*P)", H: "a*P*H/(1 + b*P) - m*H" })
  .initial({ P: 0.5, H: 1 });

const predator = "a*next(P)*next(H)/(1 + b*P) - m*next(H)";
export const method2 = (theta = 0) =>
  scheme("Method 2", { P: "r*next(P)*(1 - P) - a*next(P)*H/(1 + b*P)", H: predator }, { theta });
export const method3 = (theta = 0) =>
  scheme("Method 3", { P: "r*P*(1 - next(P)) - a*P*H/(1 + b*P)", H: predator }, { theta });

export const whoopingCough = model("whooping cough")
  .parameters({ mu: 0.04, nu: 24, N: 3e5, beta: 4.4333e-4, alpha: 0.01 })
  .equations({ S: "mu*N - mu*S - beta*S*I", I: "beta*S*I - (mu + nu)*I" })
  .domain({ x: [0, 1] }, { h: 0.025 })
  .diffusion("alpha")
  .initial({ S: "325000*min(x, 1 - x)", I: "7500*min(x, 1 - x)" });

export const influenza = model("influenza")
  .parameters({ beta: 0.514, mu: 5.5e-5, r: 0.0714, K: 1, sigma: 0.5, kappa: 0.1857, alpha: 0.0093, gamma: 0.2 })
  .parameters({ d1: 0.001 })
  .define({ N: "S + E + I + R" })
  .equations({
    S: "-beta*(E + I)/N*S - mu*S + r*N*(1 - N/K)",
    E: "beta*(E + I)/N*S - (mu + sigma + kappa)*E",
    I: "sigma*E - (mu + alpha + gamma)*I",
    R: "kappa*E + gamma*I - mu*R",
  })
  .domain({ x: [-2, 2] }, { h: 0.1 })
  .diffusion({ S: "d1", E: 0.025, I: 0.001, R: 0 })
  .initial({ S: "0.96*exp(-10*x^2)", E: 0, I: "0.04*exp(-100*x^2)", R: 0 });

export const influenzaDM = (theta: number) =>
  scheme(
    "DM",
    {
      S: "-beta*(E + I)/N*next(S) - mu*next(S) + r*N*(1 - N/K)",
      E: "beta*(next(E) + I)/N*S - (mu + sigma + kappa)*next(E)",
      I: "sigma*E - (mu + alpha + gamma)*next(I)",
      R: "kappa*E + gamma*I - mu*next(R)",
    },
    { theta },
  );
