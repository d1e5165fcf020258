"""A router with a database, a body, headers and dependencies."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Header, HTTPException, Query
from fastapi.security import OAuth2PasswordBearer
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from store.tables import Order, SessionLocal

router = APIRouter(prefix="/orders")
scheme = OAuth2PasswordBearer(tokenUrl="token")


class Line(BaseModel):
    count: int = Field(gt=0, le=100)


class Basket(BaseModel):
    lines: list[Line]
    speed: Literal["slow", "fast"] = "slow"


def get_db():
    with SessionLocal() as session:
        yield session


def get_user(token: Annotated[str, Depends(scheme)]):
    if token != "sesame":
        raise HTTPException(401, "unknown token")
    return {"is_admin": False}


@router.get("/{order_id}")
def read_order(order_id: int, db: Session = Depends(get_db)):
    order = db.get(Order, order_id)
    if order is None:
        raise HTTPException(404, "no such order")
    return {"total": order.total}


@router.post("/", status_code=201)
async def add_order(basket: Basket, x_coupon: Annotated[str | None, Header()] = None):
    if x_coupon == "FREE":
        return {"price": 0}
    if basket.speed == "fast" and len(basket.lines) > 0:
        return {"price": 10 + basket.lines[0].count}
    return {"price": 5}


@router.delete("/")
def clear(user: Annotated[dict, Depends(get_user)], days: int = Query(ge=1)):
    if not user["is_admin"]:
        raise HTTPException(403)
    return {"cleared": days > 30}
