import type { BrowserContext } from 'playwright-core';

const CAT = `<svg viewBox="0 0 120 80" width="1200" height="800" style="display: block">
  <path d="M0 0h120v80H0z" fill="#a9cfd8"/><path d="M0 62h120v18H0z" fill="#8db8c4"/>
  <ellipse cx="60" cy="84" rx="27" ry="24" fill="#e6d5bb"/>
  <path d="M36 36 35 9l21 13zM84 36l1-27-21 13z" fill="#4a3832"/>
  <ellipse cx="60" cy="42" rx="26" ry="22" fill="#f1e4cf"/><ellipse cx="60" cy="46" rx="18" ry="15" fill="#5b453d"/>
  <g fill="#7fc4f2"><ellipse cx="51" cy="41" rx="4.5" ry="3.6"/><ellipse cx="69" cy="41" rx="4.5" ry="3.6"/></g>
  <g fill="#1d1715"><ellipse cx="51" cy="41" rx="1.4" ry="3"/><ellipse cx="69" cy="41" rx="1.4" ry="3"/><path d="M57 48h6l-3 4z"/></g>
  <path d="M52 51 31 48M52 53l-20 4M68 51l21-3M68 53l20 4" stroke="#fff" stroke-width=".6" stroke-linecap="round"/>
</svg>`;

/** A drawing that stands in for a pet's photo in the pictures of the app. */
export async function catDrawing(context: BrowserContext) {
  const page = await context.newPage();
  await page.setViewportSize({ width: 1200, height: 800 });
  await page.setContent(`<body style="margin: 0">${CAT}`);
  const buffer = await page.screenshot();
  await page.close();
  return { name: 'miso.png', mimeType: 'image/png', buffer };
}
