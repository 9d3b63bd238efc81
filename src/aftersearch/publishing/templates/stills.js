// Replaces each slider by still plots of its first, its opening and its last setting.
async function drawStills() {
  for (const plot of document.querySelectorAll("figure.slider .plotly-graph-div")) {
    const { sliders: [slider], ...layout } = plot.layout;
    const last = slider.steps.length - 1;
    const middle = slider.active % last ? slider.active : last >> 1;
    const stills = document.createElement("div");
    plot.closest("figure").firstElementChild.replaceWith(stills);
    for (const place of new Set([0, middle, last])) {
      const step = slider.steps[place];
      const still = stills.appendChild(document.createElement("div"));
      const text = slider.currentvalue.prefix + step.label;
      await Plotly.newPlot(still, structuredClone(plot.data), {
        ...structuredClone(layout),
        height: place ? 220 : 260,
        font: { size: 10 },
        showlegend: place === 0,
        margin: { l: 55, r: 20, t: place ? 24 : 64, b: 40 },
        legend: { ...layout.legend, y: 1.15 },
        annotations: [{
          text: `<b>${text}</b>`, showarrow: false,
          xref: "paper", yref: "paper", x: 0.5, y: 1, yanchor: "bottom",
        }],
      }, { staticPlot: true });
      await Plotly.restyle(still, ...step.args);
    }
  }
}

// Paper cannot scroll, so what is too wide shrinks.
function fitToPage() {
  for (const wide of document.querySelectorAll("div.math > mjx-container, table")) {
    const needed = Math.max(wide.scrollWidth, wide.firstElementChild.offsetWidth);
    const room = wide.parentElement.clientWidth;
    if (needed > room) wide.style.zoom = room / needed;
  }
}

async function prepareForPaper() {
  await MathJax.startup.promise;
  await document.fonts.ready;
  await drawStills();
  fitToPage();
}

function numberPages(pages) {
  for (const mark of document.querySelectorAll("[data-page-of]")) {
    mark.textContent = pages[mark.dataset.pageOf];
  }
}
